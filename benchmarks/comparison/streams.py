"""The service and `backfit` against programs that only decode. The broker shares the cores."""
import json
import re
import sys
import threading
import time

import numpy as np

from . import cluster, programs
from .events import Events
from .table import Figure, Ratio, rate, seconds

# Encoding, features, events in a round, target.
LOADS = [("avro", 10, 2_000_000, 0.6), ("json", 10, 1_500_000, 0.6), ("avro", 100, 1_000_000, 0.8),
         ("json", 100, 400_000, 0.8)]


def streams():
    with cluster.broker() as kafka:
        for encoding, p, count, target in LOADS:
            events = Events(p, encoding)
            with kafka.topic() as topic:
                theirs = decode_only(kafka, events, topic, count)
            with kafka.topic() as topic:
                ours = kafka.ingest(events, topic, count)
                yield Ratio(f"live ingest, {encoding}, p={p}", rate(ours), f"Streams, decoding only {rate(theirs)}",
                            ours / theirs, target)
                if p == 100:
                    yield backfit(kafka, events, topic, cluster.ROUNDS * count)
        yield latency(kafka, events, ours / 2)


def decode_only(kafka, events, topic, count):
    application = kafka.name()
    command = programs.java_command("compare.DecodeOnly", "streams", kafka.address,
                                    events.model_file(application, topic), options=["-Xmx1g"])
    with cluster.running(command):
        return kafka.events_a_second(application, topic, events, count)


def backfit(kafka, events, topic, count):
    file = events.model_file(kafka.name(), topic)
    plain = programs.java_command("compare.DecodeOnly", "consumer", kafka.address, file)
    theirs, decoded = programs.timed(plain)
    ours, fit = programs.timed([programs.LAUNCHER, "backfit", file, "--json", "--bootstrap-server", kafka.address])
    if not json.loads(fit)["rows"] == int(decoded) == count:
        raise SystemExit(f"backfit or the plain consumer missed some of {count} events")
    return Ratio(f"`backfit`, {events.encoding}, p={events.p}, whole process", rate(count / ours),
                 f"a consumer, decoding only {rate(count / theirs)}", theirs / ours, 0.8)


def latency(kafka, events, per_second, warm_up=60, duration=30):
    """From the time at which an event is due to be written, to the reading of the first fit that holds it."""
    application = kafka.name()
    total = int(per_second * (warm_up + duration))
    with kafka.topic() as topic, \
            kafka.service(events.model_file(application, topic, output="json", trigger={"every": "200ms"})), \
            kafka.reader(application + ".paths") as paths:
        began = time.monotonic()
        writer = threading.Thread(target=write_steadily, args=(kafka, topic, iter(events), total, per_second, began))
        writer.start()
        read_at, covered = np.zeros(total), 0
        while covered < total:
            record = paths.poll(cluster.TIMEOUT)
            if record.error() is None:
                rows = int(re.search(rb'"rows": ?(\d+)', record.value())[1])
                read_at[covered:rows], covered = time.monotonic(), rows
        writer.join()
    delays = read_at - began - np.arange(total) / per_second
    early, later = np.split(delays, [int(per_second * warm_up)])
    by_span = [seconds(np.percentile(span, 99)) for span in np.array_split(delays, (warm_up + duration) // 10)]
    print("p99 in each 10 s:", ", ".join(by_span), file=sys.stderr)
    return Figure(f"event written to fit read, p={events.p}, `every: 200ms`, at {rate(per_second)}",
                  f"median {seconds(np.median(later))}, p99 {seconds(np.percentile(later, 99))} (target: 1 s);"
                  f" p99 {seconds(np.percentile(early, 99))} in the process's first {warm_up} s")


def write_steadily(kafka, topic, values, total, per_second, began):
    written = 0
    while written < total:
        time.sleep(0.005)
        due = min(total, int((time.monotonic() - began) * per_second))
        kafka.write(topic, values, due - written)
        kafka.producer.poll(0)
        written = due
    kafka.producer.flush()
