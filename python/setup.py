"""Records where the clone's engine is, so that the installed package finds it from anywhere."""

from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithEnginePath(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            dist = Path(__file__).resolve().parents[1] / "dist"
            Path(self.build_lib, "gwsur", "dist-path.txt").write_bytes(bytes(dist))


setup(cmdclass={"build_py": BuildWithEnginePath})
