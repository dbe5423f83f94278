import re
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def test_the_conda_environment_has_the_ranges_of_pyproject():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    packages = {entry.replace("-base", "") for entry in listed if isinstance(entry, str)}
    testing = [entry for entry in EXTRAS["dev"] if Requirement(entry).name in ("pytest", "nbval")]
    python = f"python{PROJECT['requires-python']}"
    assert packages == {python, "pip", *PROJECT["dependencies"], *EXTRAS["formats"], *testing}


def test_the_constraints_pin_every_dependency_within_its_range():
    text = (ROOT / "constraints.txt").read_text()
    assert "://" not in text
    pins = {
        canonicalize_name(name): pin
        for name, pin in re.findall(r"^([\w.-]+)==([^;\s]+)", text, re.M)
    }
    for entry in [
        *PROJECT["dependencies"],
        *(entry for extra in EXTRAS.values() for entry in extra),
    ]:
        requirement = Requirement(entry)
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier
