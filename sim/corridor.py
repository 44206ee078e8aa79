"""A straight one-way taxiway with a gate at its end, for measuring flow against density."""

from collections.abc import Sequence

import simpy

from scenarios.airport import Airport, Link, Node
from scenarios.flights import Flight
from scenarios.network import Network
from scenarios.settings import Settings
from sim.course import Course
from sim.ground import Ground
from sim.luck import Luck
from sim.mesh import Mesh, size_class
from sim.mover import Hold, Mover, Process
from sim.records import TrackPoint

LENGTH_M = 1200.0


def run_corridor(
    settings: Settings, flights: Sequence[Flight], gate_s: float, seed: int | str
) -> list[list[TrackPoint]]:
    """The tracks of aircraft that come at the flights' times, and may leave one each `gate_s`."""
    ends = Node("start", 0.0, 0.0), Node("end", LENGTH_M, 0.0)
    airport = Airport("corridor", ends, (Link("taxiway", "start", "end", LENGTH_M),), (), ())
    mesh, env = Mesh(Network(airport, settings.taxi)), simpy.Environment()
    course = Course(mesh, (0,), "tow")
    ground = Ground(mesh, (size_class(flight.aircraft) for flight in flights))
    entrance, opens_s = simpy.Resource(env), 0.0

    def trip(mover: Mover, time_s: float) -> Process:
        nonlocal opens_s
        yield env.timeout(time_s)
        with entrance.request() as turn:
            yield turn
            yield from mover.wait(lambda: mover.try_claim(course, 0, 0))
        mover.mark(ends[0].xy, "taxi")
        while mover.index < course.last:
            yield from mover.step(course)
        yield from mover.wait(lambda: Hold(until_s=opens_s) if env.now < opens_s - 1e-6 else None)
        opens_s = env.now + gate_s
        ground.leave(mover)

    movers = []
    for i, flight in enumerate(flights):
        pace = flight.aircraft.performance.taxi_factor * Luck.draw(f"{seed}/{i}", settings).pace
        size = size_class(flight.aircraft)
        movers.append(Mover(env, ground, settings.taxi, str(i), size, pace, tracked=True))
        env.process(trip(movers[-1], flight.time_s))
    env.run()
    return [mover.track or [] for mover in movers]
