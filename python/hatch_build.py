"""Puts the lacuna program into the wheel, and its Go source into the source distribution."""
import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# A source distribution has the Go module in this folder. In a clone, the module is the folder above.
BUNDLED = "go"


class GoBuild(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        module = find_module(Path(self.root))
        if self.target_name == "sdist":
            for path in source_files(module):
                build_data["force_include"][str(path)] = f"{BUNDLED}/{path.relative_to(module).as_posix()}"
            return
        # The folder is removed when the builder exits.
        self.scratch = tempfile.TemporaryDirectory()
        program = Path(self.scratch.name, "lacuna.exe" if os.name == "nt" else "lacuna")
        go(module, "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", str(program), ".")

        # An installer moves the files of NAME-VERSION.data/scripts onto the path.
        release = f"lacuna-{self.metadata.version}"
        files = {str(program): f"{release}.data/scripts/{program.name}", str(module / "LICENSE"): f"{release}.dist-info/LICENSE"}
        build_data["force_include"].update(files)
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + platform_tag(module)


def find_module(root: Path) -> Path:
    for folder in root / BUNDLED, root.resolve().parent:
        if (folder / "go.mod").is_file():
            return folder
    raise RuntimeError(f"there is no Go source above {root}: install from a whole clone, with `pip install ./python`")


def go(module: Path, *arguments: str) -> str:
    if shutil.which("go") is None:
        raise RuntimeError("building lacuna needs Go on the PATH (https://go.dev/dl); a wheel that is already built does not")
    environment = {**os.environ, "CGO_ENABLED": "0"}
    return subprocess.run(["go", *arguments], cwd=module, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def source_files(module: Path) -> list[Path]:
    """Returns the files that the program is built from, on any platform."""
    lists = "GoFiles", "IgnoredGoFiles", "SFiles", "IgnoredOtherFiles", "HFiles", "EmbedFiles"
    template = "".join("{{range .%s}}{{$.Dir}}/{{.}}\n{{end}}" % name for name in lists)
    paths = [Path(line) for line in go(module, "list", "-f", template, "./...").splitlines() if line]
    return [module / "go.mod", module / "go.sum", module / "LICENSE", *paths]


def platform_tag(module: Path) -> str:
    """The program links no Python, so one wheel serves every Python of a system and a processor."""
    platform = sysconfig.get_platform()
    if platform.endswith("universal2"):
        # Such a Python is built for both of the Mac's processors, and the program for one.
        platform = "macosx-11.0-" + go(module, "env", "GOARCH").strip().replace("amd64", "x86_64")
    return platform.replace("-", "_").replace(".", "_")
