"""Predicts one event again whenever its model changes, until Ctrl-C.

usage: subscriber.py HOST:PORT APPLICATION MODEL FIELD=VALUE...

It needs confluent-kafka and avro. Its terms are numbers, log, log1p, sqrt, exp, abs, factor(field)
and their products; it refuses a formula with any other, and multinomial models. Levels and groups are
compared as given.
"""

import io
import json
import math
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

import avro.errors
import avro.io
import avro.schema
from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaError, KafkaException, Message, TopicPartition

Fit = dict[str, Any]
Event = dict[str, str]

SCHEMA = avro.schema.parse(Path(__file__).with_name("coefficients.avsc").read_text())
FUNCTIONS = {"log": math.log, "log1p": math.log1p, "sqrt": math.sqrt, "exp": math.exp, "abs": abs}
MEANS = {"gaussian": float, "binomial": lambda link: 1 / (1 + math.exp(-link)),
         **dict.fromkeys(("poisson", "gamma", "tweedie", "cox"), math.exp)}


def fingerprint(schema: avro.schema.Schema) -> int:
    """CRC-64-AVRO of the schema's canonical form, which older versions of avro do not offer."""
    crc = polynomial = 0xC15D213AA4D7A795
    for byte in schema.canonical_form.encode():
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ (polynomial if crc & 1 else 0)
    return crc


FINGERPRINT = fingerprint(SCHEMA)


def decode(value: bytes, headers: dict[str, bytes]) -> Fit:
    """Reads any output format. None needs the registry, since a record names its schema."""
    if "gramstream.schema" in headers:
        written = int(headers["gramstream.schema"], 16)
        body = value if "__value_schema_id" in headers else value[5:]
    elif value.startswith(b"\xc3\x01"):
        written, body = int.from_bytes(value[2:10], "little"), value[10:]
    else:
        return json.loads(value)
    if written != FINGERPRINT:
        raise ValueError("its schema is not the one in coefficients.avsc")
    return avro.io.DatumReader(SCHEMA).read(avro.io.BinaryDecoder(io.BytesIO(body)))


def column(atom: str, event: Event, missing_is_zero: bool) -> tuple[str, float]:
    """The name and the value of the column that the event fills for one side of a product."""
    call = re.fullmatch(r"(\w+)\((\w+)\)", atom)
    function, field = call.groups() if call else ("", atom)
    if function not in ("", "factor", *FUNCTIONS) or not re.fullmatch(r"\w+", field):
        raise ValueError(f"this example cannot compute {atom}")
    text = event.get(field, "").strip()
    if text in ("", "NA"):
        if missing_is_zero:
            return atom, 0
        raise ValueError(f"'{field}' is missing")
    if function == "factor":
        return f"{field}={text}", 1
    return atom, FUNCTIONS.get(function, float)(float(text))


def predict(fit: Fit, event: Event) -> float:
    if fit["family"] not in MEANS:
        raise ValueError(f"this example cannot predict with a {fit['family']} model")
    zero = fit["missing"] == "zero"
    link = fit["intercept"]
    if fit.get("offset"):
        link += column(fit["offset"], event, zero)[1]
    for term in fit["formula"].split(" ~ ")[1].removesuffix(" - 1").split(" + "):
        if term != "1" and not term.startswith("strata("):
            names, values = zip(*(column(atom, event, zero) for atom in term.split(":")))
            link += fit["coefficients"].get(":".join(names), 0) * math.prod(values)
    return MEANS[fit["family"]](link)


def apply(message: Message, model: str, fits: dict[bytes, Fit]) -> bool:
    """Takes a fit or a tombstone, and says whether it was one of this model."""
    key = message.key() or b""
    if not key.startswith(quote(model, safe="").encode() + b"/"):
        return False
    if message.value() is None:
        return fits.pop(key, None) is not None
    try:
        fits[key] = decode(message.value(), dict(message.headers() or []))
    except (ValueError, avro.errors.AvroException) as error:
        print(f"offset {message.offset()} is skipped: {error}", file=sys.stderr)
        return False
    return True


def follow(consumer: Consumer, topic: str, model: str) -> Iterator[dict[bytes, Fit]]:
    """Yields the model's fits once it has caught up, and again after each change."""
    unread = set(consumer.list_topics(topic, timeout=60).topics[topic].partitions)
    if not unread:
        sys.exit(f"there is no topic '{topic}'; start the service, or check the application's name")
    consumer.assign([TopicPartition(topic, partition, OFFSET_BEGINNING) for partition in unread])
    fits: dict[bytes, Fit] = {}
    changed = True
    while True:
        message = consumer.poll(0.5)
        if message is None:
            continue
        if message.error() is None:
            changed |= apply(message, model, fits)
        elif message.error().code() == KafkaError._PARTITION_EOF:
            unread.discard(message.partition())
        else:
            print(message.error().str(), file=sys.stderr)
        if changed and not unread:
            changed = False
            yield fits


def report(fits: dict[bytes, Fit], event: Event) -> None:
    own = [fit for fit in fits.values() if fit["group"].items() <= event.items()]
    if not own:
        print("no prediction: there is no fit for this event", flush=True)
    for fit in own:
        try:
            print(f"{predict(fit, event)!r} by {fit['model']} {fit['target']},"
                  f" version {fit['version']}, {fit['rows']} rows", flush=True)
        except (ValueError, OverflowError) as error:
            print(f"no prediction: {error}", flush=True)


def main(arguments: list[str]) -> None:
    if len(arguments) < 3 or not all("=" in field for field in arguments[3:]):
        sys.exit(__doc__)
    server, application, model, *fields = arguments
    event = dict(field.split("=", 1) for field in fields)
    consumer = Consumer({
        "bootstrap.servers": server,
        "group.id": "unused",  # The library wants one. Partitions are assigned, so it is not joined.
        "enable.auto.commit": False,
        "enable.partition.eof": True,
        "auto.offset.reset": "earliest",
        "isolation.level": "read_committed",
    })
    try:
        for fits in follow(consumer, f"{application}.coefficients", model):
            report(fits, event)
    except KafkaException as error:
        sys.exit(error.args[0].str())
    except KeyboardInterrupt:
        pass
    finally:
        consumer.close()


if __name__ == "__main__":
    main(sys.argv[1:])
