"""Runs the example on a local cluster of two executors, and holds its output against one process.

The command that is shipped is a wrapper. Its first run writes some lines and fails, so one task
must be tried again, and must leave nothing of its first try in the output.
"""

import os
import random
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

WORDS = ["one", "two", "café", "中文", "a\rb", "tab\t", ""]
SETTINGS = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.executor.memory": "512m",
    "spark.scheduler.minRegisteredResourcesRatio": "1",
    "spark.cores.max": "2",
    "spark.hadoop.fs.local.block.size": "100000",
}


def write_grammar(lazyfst: Path, path: Path) -> None:
    """A machine that puts ASCII letters in upper case, and copies every other byte."""
    arcs = "".join(f"0 0 {byte} {bytes([byte]).upper()[0]}\n" for byte in range(1, 256))
    subprocess.run([lazyfst, "compile", "-", path], input=f"{arcs}0\n".encode(), check=True)


def write_wrapper(lazyfst: Path, path: Path, failed: Path) -> None:
    real = shlex.quote(str(lazyfst))
    fail_once = f'mkdir {shlex.quote(str(failed))} 2>/dev/null && {{ {real} "$@" | head -n 50; exit 1; }}'
    path.write_text(f'#!/bin/sh\n{fail_once}\nexec {real} "$@"\n')
    path.chmod(0o755)


def check(lazyfst: Path, work: Path) -> None:
    corpus, grammar, wrapper, failed, output = (work / n for n in ("corpus", "upper", "flaky", "failed", "out"))
    rng = random.Random(0)
    corpus.write_bytes("".join(f"{n} {' '.join(rng.choices(WORDS, k=5))}\n" for n in range(15_000)).encode())
    write_grammar(lazyfst, grammar)
    write_wrapper(lazyfst, wrapper, failed)
    settings = [word for name, value in SETTINGS.items() for word in ("--conf", f"{name}={value}")]
    environment = os.environ | {
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
        "PYSPARK_PYTHON": sys.executable,
        "PYSPARK_SUBMIT_ARGS": shlex.join([*settings, "pyspark-shell"]),
    }
    example = Path(__file__).resolve().with_name("rewrite_corpus.py")
    options = ["--master=local-cluster[2,1,512]", f"--lazyfst={wrapper}", f"--grammar={grammar}"]
    subprocess.run([sys.executable, example, *options, corpus, output], env=environment, cwd=work, check=True)

    parts = sorted(output.glob("part-*"))
    alone = subprocess.run([lazyfst, "rewrite", grammar], input=corpus.read_bytes(), capture_output=True, check=True)
    if len(parts) < 2 or not failed.exists():
        sys.exit("the corpus was not split, or no task failed")
    if b"".join(part.read_bytes() for part in parts) != alone.stdout:
        sys.exit("the cluster's output differs from that of one process")
    print(f"{len(parts)} partitions, one of them tried twice, gave the output of one process")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        check(Path(sys.argv[1]).resolve(), Path(directory))
