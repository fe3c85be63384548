"""Compiles the kernel while a wheel is built. Without a C compiler the wheel is pure Python, and works the same.

`python hatch_build.py` compiles it in place, after an edit. CFLAGS and LDFLAGS are honoured.
"""

import runpy
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).parent
KERNEL = Path("stringgrammar", "kernel")


def compiled(scratch: Path) -> list[Path]:
    """The extension modules, which are built in `scratch` and also copied into the checkout if it allows."""
    from Cython.Build import cythonize
    from setuptools import Distribution, Extension

    sources = scratch / "sources" / KERNEL
    shutil.copytree(ROOT / KERNEL, sources)
    checksum = runpy.run_path(str(sources / "__init__.py"))["source_checksum"]()
    settings = {"define_macros": [("SOURCE_CHECKSUM", f"{checksum}UL")], "extra_compile_args": _flags()}
    modules = [
        Extension(".".join([*KERNEL.parts, path.stem]), [str(path)], **settings)
        for path in sorted(sources.glob("*.pyx"))
    ]
    command = Distribution({"ext_modules": cythonize(modules, quiet=True)}).get_command_obj("build_ext")
    command.build_lib, command.build_temp, command.parallel = str(scratch), str(scratch / "objects"), True
    command.ensure_finalized()
    command.run()
    built = [Path(path) for path in command.get_outputs()]
    for path in built:
        with suppress(OSError):
            (ROOT / KERNEL / path.name).unlink(missing_ok=True)  # a running program may have it mapped
            shutil.copy(path, ROOT / KERNEL)
    return built


def _flags() -> list[str]:
    return [] if sys.platform == "win32" else ["-O2", "-g0", "-Wno-unused-function"]


class KernelHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, object]) -> None:
        from setuptools.errors import CCompilerError, ExecError, PlatformError

        self._scratch = tempfile.TemporaryDirectory()
        try:
            built = compiled(Path(self._scratch.name))
        except (CCompilerError, ExecError, PlatformError, OSError) as error:
            self.app.display_warning(f"The kernel was not compiled, so Python will do its work: {error}")
            return
        if version != "editable":
            included = {str(path): (KERNEL / path.name).as_posix() for path in built}
            build_data.update(force_include=included, pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, object], artifact_path: str) -> None:
        self._scratch.cleanup()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        compiled(Path(folder))
