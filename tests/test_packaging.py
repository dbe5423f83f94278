import re
import tomllib
from importlib.metadata import distributions
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
CONSTRAINTS = (ROOT / "constraints.txt").read_text()
PINS = {
    canonicalize_name(name): pin
    for name, pin in re.findall(r"^([\w.-]+)==([^;\s]+)", CONSTRAINTS, re.M)
}


def test_the_conda_environment_has_the_ranges_of_pyproject():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    packages = {entry.replace("-base", "") for entry in listed if isinstance(entry, str)}
    testing = [entry for entry in EXTRAS["dev"] if Requirement(entry).name in ("pytest", "nbval")]
    python = f"python{PROJECT['requires-python']}"
    assert packages == {python, "pip", *PROJECT["dependencies"], *EXTRAS["formats"], *testing}


def test_the_constraints_pin_every_dependency_within_its_range():
    assert "://" not in CONSTRAINTS
    for entry in [
        *PROJECT["dependencies"],
        *(entry for extra in EXTRAS.values() for entry in extra),
    ]:
        requirement = Requirement(entry)
        assert PINS[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_pinned_versions_accept_the_oldest_python_that_we_name():
    oldest = PROJECT["requires-python"].removeprefix(">=")
    needs = {
        package.name: SpecifierSet(package.metadata.get("Requires-Python", ""))
        for package in distributions()
        if PINS.get(canonicalize_name(package.name)) == package.version
    }
    if not needs:
        pytest.skip("none of the pinned versions is installed")
    assert [name for name, pythons in needs.items() if oldest not in pythons] == []
