"""What a change of one model costs another: its delay from event to fit during `apply`, against the usual."""
import json
import pathlib
import sys
import threading
import time
from collections.abc import Iterator

import numpy as np

from . import cluster, programs, streams
from .events import Events
from .table import Figure, Ratio, rate, seconds

FEATURES, PARTITIONS = 10, 3
BACKLOG = 3_000_000
EVENTS_A_SECOND = 5000
WARM_UP_SECONDS, USUAL_SECONDS, PAIRS = 30, 10, 5
LONGEST_SECONDS = 900


class Watched:
    """A model that gets a steady stream, and the time at which each event first came back in a fit."""

    def __init__(self, kafka: cluster.Cluster, application: str, topic: str, events: Events) -> None:
        self.began = time.monotonic()
        self.read_at = np.zeros(EVENTS_A_SECOND * LONGEST_SECONDS)
        self.covered = 0
        self.done = threading.Event()
        self.threads = [threading.Thread(target=self.write, args=(kafka, topic, iter(events))),
                        threading.Thread(target=self.read, args=(kafka, application))]
        for thread in self.threads:
            thread.start()

    def write(self, kafka: cluster.Cluster, topic: str, values: Iterator[bytes]) -> None:
        written = 0
        while not self.done.wait(0.005):
            due = int((time.monotonic() - self.began) * EVENTS_A_SECOND)
            kafka.write(topic, values, due - written)
            kafka.producer.poll(0)
            written = due

    def read(self, kafka: cluster.Cluster, application: str) -> None:
        with kafka.reader(application + ".coefficients") as fits:
            while not self.done.is_set():
                record = fits.poll(0.1)
                if record is not None and record.error() is None and record.key() == b"watched/y":
                    rows = max(0, streams.rows_of(record.value()) - BACKLOG)
                    self.read_at[self.covered:rows], self.covered = time.monotonic(), rows

    def delay(self, start: float, end: float, percentile: float) -> float:
        """Of the events that were due between two times."""
        first, last = (int((moment - self.began) * EVENTS_A_SECOND) for moment in (start, end))
        while self.covered < last:
            if time.monotonic() > end + cluster.TIMEOUT:
                raise SystemExit("the watched model has stopped")
            time.sleep(0.1)
        due = self.began + np.arange(first, last) / EVENTS_A_SECOND
        return float(np.percentile(self.read_at[first:last] - due, percentile))

    def close(self) -> None:
        self.done.set()
        for thread in self.threads:
            thread.join()


def changes() -> Iterator[Ratio | Figure]:
    events = Events(FEATURES, "avro")
    with cluster.broker() as kafka, kafka.topic(PARTITIONS) as topic, kafka.topic() as new_topic:
        application = kafka.name()
        file = pathlib.Path(events.model_file(application, topic, output="json", trigger={"every": "200ms"}))
        keys = json.loads(file.read_text())

        def define(*others: dict[str, str]) -> None:
            models = [{**keys["models"][0], **own} for own in ({"name": "watched"}, *others)]
            file.write_text(json.dumps({**keys, "models": models}))

        def apply(*others: dict[str, str]) -> tuple[float, float]:
            define(*others)
            start = time.monotonic()
            programs.timed([programs.LAUNCHER, "apply", str(file), "--prune", "--bootstrap-server", kafka.address])
            return start, time.monotonic()

        for partition in range(PARTITIONS):
            kafka.write(topic, iter(events), BACKLOG // PARTITIONS, partition)
        kafka.producer.flush()
        define({"name": "changed"})
        with kafka.service(str(file)):
            streams.await_rows(kafka, application, BACKLOG)
            watched = Watched(kafka, application, topic, events)
            try:
                time.sleep(WARM_UP_SECONDS)
                pairs = []
                for pair in range(PAIRS):
                    time.sleep(USUAL_SECONDS)
                    # Each rebuilds one model, and adds one in place of another.
                    start, end = apply({"name": "changed", "where": f"x0 > -{100 + pair}"}, {"name": f"added-{pair}"})
                    pairs.append((watched.delay(start, end, 99), watched.delay(start - USUAL_SECONDS, start, 99),
                                  end - start))
                    print("p99 during, before; length:", *map(seconds, pairs[-1]), file=sys.stderr)
                pause = watched.delay(*apply({"name": "elsewhere", "topic": new_topic}), 100)
            finally:
                watched.close()
    during, usual, length = np.array(pairs).T
    yield Ratio(f"p99 from event to fit at {rate(EVENTS_A_SECOND)}, while `apply` replays {BACKLOG:,} events or more"
                f" for two other models in {seconds(np.median(length))}", seconds(np.median(during)),
                f"just before {seconds(np.median(usual))}", float(np.median(usual / during)), 0.5)
    yield Figure("the longest delay while `apply` adds a model of a new topic", seconds(pause))
