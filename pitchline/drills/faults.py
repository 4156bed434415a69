"""Things that break in a plant. Each function returns once its fault is over."""

import signal
from datetime import timedelta

import psutil

from pitchline.drills.plant import Plant
from pitchline.drills.processes import until
from pitchline.drills.servers import Mosquitto, Postgres

_CHAIN = 10_000


class Breach(Exception):
    """The product did not do what one drill asks of it in particular."""


def kill_service(plant: Plant) -> None:
    with plant.under_load():
        plant.kill(plant.service)
        plant.hold(5)
        plant.service.start()
        plant.wait_healthy()


def kill_embedded(plant: Plant) -> None:
    plant.plain_may_lose = True
    kill_service(plant)


def lose_worker(plant: Plant) -> None:
    """It never comes back, so the other one has to fetch its share from the broker."""
    with plant.under_load():
        plant.kill(plant.service)
        del plant.services[plant.service]
        plant.hold(5)


def kill_broker(plant: Plant) -> None:
    plant.plain_may_lose = True
    _kill_and_restart(plant, plant.mosquitto)


def kill_postgres(plant: Plant) -> None:
    _kill_and_restart(plant, plant.postgres)


def _kill_and_restart(plant: Plant, server: Mosquitto | Postgres) -> None:
    with plant.under_load():
        server.stop(signal.SIGKILL)
        plant.wait_unhealthy()
        plant.hold(5)
        server.start()


def kill_chain(plant: Plant) -> None:
    """Broker, service and collector in turn, each in the middle of a burst."""
    plant.plain_may_lose = True
    bench = plant.collectors[1]

    def stored() -> set[int]:
        return {number for station, number in plant.stored() if station == bench.name}

    def burst_after(count: int) -> None:
        until(lambda: len(stored()) > count, f"{count + 1:,} readings to be stored")
        bench.send(1000)

    bench.send(2000)
    burst_after(0)
    plant.mosquitto.stop(signal.SIGKILL)
    bench.send(1000)
    plant.mosquitto.start()
    burst_after(3000)
    plant.kill(plant.service)
    bench.send(2000)
    plant.service.start()
    burst_after(5000)
    plant.kill(bench.process)
    # What was still on the wire is lost with the process, and those parts are gauged again.
    bench.sent = max(bench.in_outbox() | stored()) + 1
    bench.process.start()
    bench.wait_ready()
    bench.send(_CHAIN - bench.sent)


def lock_database(plant: Plant) -> None:
    with plant.under_load(), plant.store.writing():
        plant.publishers[0].send(200 if plant.quick else 2000)  # more than the service queues
        plant.hold(30)
        if not plant.quick:
            plant.wait_unhealthy()


def fill_disk(plant: Plant) -> None:
    """The kernel refuses the service every write past a file's first 32 KiB."""
    service = psutil.Process(plant.service.pid)
    before = service.rlimit(psutil.RLIMIT_FSIZE)
    with plant.under_load():
        service.rlimit(psutil.RLIMIT_FSIZE, (32 * 1024, before[1]))
        plant.wait_unhealthy()
        plant.hold(15)
        service.rlimit(psutil.RLIMIT_FSIZE, before)


def cut_off(plant: Plant) -> None:
    bench = plant.collectors[0]
    with plant.under_load():
        plant.cable.plugged = False
        until(lambda: "no link" in bench.process.output, "the collector to miss the broker")
        bench.send(2000 if plant.quick else 50_000)
        plant.hold(20)
        plant.cable.plugged = True


def wrong_clocks(plant: Plant) -> None:
    ahead = plant.add_publisher("day-ahead", timedelta(days=1))
    plant.add_publisher("day-behind", timedelta(days=-1))
    with plant.under_load():
        plant.hold(10)
    for station in plant.publishers:
        for verdict in station.verdicts.copy():
            if ("check the station's clock" in str(verdict["notes"])) != (station is ahead):
                raise Breach(f"{station.name}: wrong notes on its clock: {verdict['notes']}")
