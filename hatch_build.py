"""Adds the compiled simulator to an installation, where it can be built."""

import os
import runpy
import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompiledSimulator(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if os.environ.get("AIRSIDE_PLAIN"):
            return
        script = Path(self.root, "sim", "compiled.py")
        if subprocess.run([sys.executable, "-P", script], check=False).returncode:
            self.app.display_warning("The simulator is not compiled, and will run at half speed.")
        elif version != "editable":
            build = runpy.run_path(str(script))["folder"]()
            build_data["force_include"][str(build)] = f"sim/_compiled/{build.name}"
            build_data.update(pure_python=False, infer_tag=True)
