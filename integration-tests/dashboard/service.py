"""A running service, with its embedded broker."""

import json
import os
import re
import subprocess
import time
import urllib.request
from pathlib import Path

LAUNCHER = Path(__file__).resolve().parents[2] / "gramstream"
QUICK_JVM = [LAUNCHER.parent / "integration-tests/quick-jvm"]
START_SECONDS = 300  # The launcher may have to build.


class Service:
    def __init__(self, work: Path, models: dict) -> None:
        (work / "models.yaml").write_text(json.dumps(models))
        self._work = work
        self._output = work / "run.out"
        self._log = work / "run.err"
        self.url = self._broker = ""
        with self._output.open("w") as output, self._log.open("w") as log:
            self._process = subprocess.Popen(
                [LAUNCHER, "run", "models.yaml", "--kafka-port", "0", "--http-port", "0"],
                cwd=work,
                stdout=output,
                stderr=log,
                env={**os.environ, "JAVA_OPTS": subprocess.check_output(QUICK_JVM, text=True)},
            )

    def __enter__(self) -> "Service":
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def await_ready(self) -> None:
        deadline = time.monotonic() + START_SECONDS
        while not self.url:
            printed = self._output.read_text() + self._log.read_text()
            broker = re.search(r"^ready.*Kafka at ([0-9.]+:\d+)", printed, re.MULTILINE)
            url = re.search(r"http://(127\.0\.0\.1|localhost):\d+", printed)
            if broker and url:
                self._broker, self.url = broker[1], url[0]
            elif self._process.poll() is not None or time.monotonic() > deadline:
                raise AssertionError(f"the service did not start:\n{printed}")
            time.sleep(0.1)

    def send(self, topic: str, events: list[dict]) -> None:
        lines = "".join(json.dumps(event) + "\n" for event in events)
        command = ["kcat", "-b", self._broker, "-P", "-t", topic]
        subprocess.run(command, input=lines, text=True, check=True, timeout=60)

    def apply(self, models: dict) -> None:
        (self._work / "changed.yaml").write_text(json.dumps(models))
        command = [LAUNCHER, "apply", "changed.yaml", "--prune", "--bootstrap-server", self._broker]
        quick = {**os.environ, "JAVA_OPTS": subprocess.check_output(QUICK_JVM, text=True)}
        subprocess.run(command, cwd=self._work, env=quick, check=True, timeout=120)

    def post(self, path: str, body: dict) -> dict:
        headers = {"Content-Type": "application/json"}
        return self._call(urllib.request.Request(self.url + path, json.dumps(body).encode(), headers))

    def get(self, path: str) -> dict:
        return self._call(urllib.request.Request(self.url + path))

    @staticmethod
    def _call(request: urllib.request.Request) -> dict:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(request, timeout=60) as response:
            return json.load(response)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
