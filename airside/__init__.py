"""An airport surface simulator and taxi-route planner.

    scenario = airside.load("zsnj")
    study = airside.study(scenario, seed=1)
    study.comparison.to_frame()

What this module exports, the command line and the file formats are public. Nothing else is.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from airside.api import compare, read_routes, simulate, study
    from airside.comparison import Comparison
    from airside.joint.result import Joint
    from airside.replays.api import replay
    from airside.replays.result import Replay
    from airside.results import Simulation
    from airside.study_result import Study
    from airside.surveillance import Observation, observe
    from airside.sweep.command import compare_variants
    from airside.sweep.results import Sweep
    from scenarios.errors import AirsideError, InputError
    from scenarios.load import load
    from scenarios.routes import RouteSet
    from scenarios.scenario import Scenario

__version__ = "0.1.0"

__all__ = [
    "AirsideError",
    "Comparison",
    "InputError",
    "Joint",
    "Observation",
    "Replay",
    "RouteSet",
    "Scenario",
    "Simulation",
    "Study",
    "Sweep",
    "compare",
    "compare_variants",
    "load",
    "observe",
    "read_routes",
    "replay",
    "simulate",
    "study",
]

# Each is imported when first used, so that `airside --help` does not wait for SciPy.
_HOMES = {
    **dict.fromkeys(("compare", "read_routes", "simulate", "study"), "airside.api"),
    "Simulation": "airside.results",
    "Study": "airside.study_result",
    **dict.fromkeys(("AirsideError", "InputError"), "scenarios.errors"),
    "Comparison": "airside.comparison",
    **dict.fromkeys(("Observation", "observe"), "airside.surveillance"),
    "Joint": "airside.joint.result",
    "Replay": "airside.replays.result",
    "replay": "airside.replays.api",
    "RouteSet": "scenarios.routes",
    "Scenario": "scenarios.scenario",
    "Sweep": "airside.sweep.results",
    "compare_variants": "airside.sweep.command",
    "load": "scenarios.load",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'airside' has no attribute '{name}'")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
