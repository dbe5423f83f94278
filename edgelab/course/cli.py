"""The ``edgelab`` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import edgelab
from edgelab.course.assignments import fill_course
from edgelab.course.workspace import FIRST_LESSON, MANIFEST, course_files, fill_workspace

DEFAULT_FOLDER = "edgelab-workspace"
_LARGEST_MESSAGE = 200 * 2**20  # bytes, so that a plain FileUpload widget takes a photograph too


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a Windows pipe lacks the letters of some paths
        sys.stdout.reconfigure(errors="backslashreplace")
    words = list(sys.argv[1:] if arguments is None else arguments)
    for_jupyter: list[str] = []
    if words[:1] == ["lab"] and not {"-h", "--help"} & set(words):
        # Only the first word can be the folder: in "--port 9000", 9000 is not one.
        flags = [word for word in words if word in ("--solutions", "--no-solutions")]
        words = [word for word in words if word not in flags]
        ours = 2 if words[1:] and not words[1].startswith("-") else 1
        words, for_jupyter = words[:ours] + flags, words[ours:]
    options = _parser().parse_args(words)

    if options.command == "doctor":
        from edgelab.course.doctor import diagnose

        return diagnose()
    if options.command in ("slides", "figures"):
        return _export(options)

    folder = Path(options.folder or _default_folder()).expanduser().absolute()
    if options.command == "progress":
        return _show_progress(folder)
    if options.command == "personal":
        return _write_personal(folder, Path(options.ids).expanduser())
    if options.command == "report":
        return _report_on_class(folder, options.assignment)

    kind = "course" if options.command == "course" else "workspace"
    try:
        if kind == "course":
            report = fill_course(folder)
        else:
            report = str(fill_workspace(folder, course_files(), solutions=options.solutions))
    except (OSError, ValueError) as error:
        print(f"edgelab: cannot fill the {kind}: {error}", file=sys.stderr)
        print("Nothing of yours is lost. Mend the cause, and run this again.", file=sys.stderr)
        return 1
    print(f"{kind.title()}: {folder}\n{report}", flush=True)
    if options.command == "lab":
        _launch(jupyter_arguments(folder, FIRST_LESSON, for_jupyter))
    return 0


def _export(options: argparse.Namespace) -> int:
    if options.command == "slides":
        from edgelab.course.slides.building import write_slides

        news = write_slides(options.folder, options.names, stills=options.stills)
    else:
        from edgelab.course.figure_files import write_figures

        captioned = not options.no_captions
        news = write_figures(options.folder, options.names, options.format, captioned=captioned)
    try:
        for line in news:
            print(line, flush=True)
    except (OSError, ValueError) as error:
        print(f"edgelab: cannot write the {options.command}: {error}", file=sys.stderr)
        return 1
    return 0


def _show_progress(folder: Path) -> int:
    try:
        print(edgelab.course.progress(folder))
    except (OSError, ValueError) as error:
        print(f"edgelab: {error}", file=sys.stderr)
        return 1
    return 0


def _write_personal(folder: Path, ids: Path) -> int:
    from edgelab.course.personal.copies import write_copies

    try:
        print(write_copies(folder, ids))
    except (OSError, ValueError) as error:
        print(f"edgelab: {error}", file=sys.stderr)
        return 1
    return 0


def _report_on_class(folder: Path, assignment: str | None) -> int:
    try:
        from edgelab.course.marking.report import write_reports

        print(*write_reports(folder, assignment), sep="\n")
    except (ImportError, OSError, ValueError) as error:
        hint = ". Install the 'teach' extra." if isinstance(error, ImportError) else ""
        print(f"edgelab: {error}{hint}", file=sys.stderr)
        return 1
    return 0


def _default_folder() -> Path:
    """Inside a workspace, a second and blank one would look as if the student's work were lost."""
    for folder in (Path.cwd(), Path.cwd().parent):
        if (folder / MANIFEST).is_file() and (folder / FIRST_LESSON).is_file():
            return folder
    return Path(DEFAULT_FOLDER)


def _launch(arguments: list[str]) -> None:
    # This folder turns off the offer of Jupyter news, which no command-line option can. It also
    # turns on our server extension, in case the installer put that setting out of Jupyter's sight.
    folders = [os.environ.get("JUPYTER_CONFIG_PATH"), str(Path(__file__).parent / "jupyter_config")]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))

    from jupyterlab.labapp import LabApp

    LabApp.launch_instance(arguments)


def jupyter_arguments(folder: Path, first_lesson: str, given: Sequence[str]) -> list[str]:
    """Put the course's settings before the user's options, leaving out those they set."""
    settings = {
        "--ServerApp.root_dir": str(folder),
        "--LabApp.default_url": f"/lab/tree/{first_lesson}",
        "--ServerApp.tornado_settings": repr({"websocket_max_message_size": _LARGEST_MESSAGE}),
        # The course needs no network, so JupyterLab should not wait for one.
        "--LabApp.extension_manager": "readonly",
    }
    overridden = {word.partition("=")[0] for word in given}
    ours = [f"{key}={value}" for key, value in settings.items() if key not in overridden]
    return [*ours, *given]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="edgelab", description="A course on edge detection.")
    parser.add_argument("--version", action="version", version=f"edgelab {edgelab.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    lab = commands.add_parser(
        "lab",
        help="fill a workspace and open JupyterLab on lesson 0",
        epilog="Options after the folder go to JupyterLab, such as --port 9000 or --no-browser.",
    )
    init = commands.add_parser("init", help="fill or update a workspace, keeping your changes")
    progress = commands.add_parser("progress", help="list the solved exercises, and the next one")
    for command in (lab, init, progress):
        about = f"default: the workspace that you are in, or else {DEFAULT_FOLDER}"
        command.add_argument("folder", nargs="?", metavar="DIR", help=about)
    for command in (lab, init):
        command.add_argument(
            "--solutions",
            action=argparse.BooleanOptionalAction,
            help="whether to add the solved labs; the workspace remembers (at first: yes)",
        )
    course = commands.add_parser("course", help="make or update an instructor's nbgrader course")
    course.add_argument("folder", metavar="DIR")
    personal = commands.add_parser("personal", help="write each student's own problems")
    personal.add_argument("folder", metavar="COURSE")
    personal.add_argument("ids", metavar="IDS", help="a text file with one student's id a line")
    report = commands.add_parser("report", help="write a page on how the class did, and CSV files")
    report.add_argument("folder", metavar="COURSE")
    report.add_argument("assignment", nargs="?", help="default: each one that has been graded")
    slides = commands.add_parser("slides", help="write a lecture for each lesson, as HTML")
    figures = commands.add_parser("figures", help="write the textbook figures as files")
    for command, kind, about in (
        (slides, "LESSON", "8, canny or the path of a notebook"),
        (figures, "NAME", "jaehne-12.5, or jaehne for the whole book"),
    ):
        command.add_argument("folder", metavar="DIR")
        command.add_argument(
            "names", nargs="*", default=[], metavar=kind, help=f"such as {about}; default: all"
        )
    slides.add_argument("--stills", action="store_true", help="be quick: no explorer moves")
    formats = ("pdf", "svg", "png")
    figures.add_argument("--format", type=str.lower, choices=formats, default="pdf")
    figures.add_argument("--no-captions", action="store_true", help="draw the panels alone")
    commands.add_parser("doctor", help="say what is wrong with this installation")
    return parser
