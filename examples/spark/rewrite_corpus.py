"""Rewrites a corpus with a grammar on Apache Spark.

    pip install pyspark
    python examples/spark/rewrite_corpus.py --grammar rules.fst corpus.txt rewritten/

The `lazyfst` command and the grammars are shipped to the executors, which need nothing but Python
and the driver's kind of system. Each partition is piped through one process. The output's part
files, joined in the order of their names, are the bytes that one process would have written.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from pyspark import RDD, SparkConf, SparkContext, SparkFiles, TaskContext

PROGRAM = "lazyfst"


@dataclass(frozen=True)
class Job:
    """What an executor needs to know. Without grammars, it runs the English normalizer."""

    grammars: Sequence[str]
    flags: Sequence[str]

    def command(self, threads: int) -> list[str]:
        action = ["rewrite", *map(SparkFiles.get, self.grammars)] if self.grammars else ["normalize"]
        return [SparkFiles.get(PROGRAM), *action, f"--threads={threads}", *self.flags]

    def rewrite(self, lines: Iterable[str]) -> Iterator[str]:
        """Pipes one partition. Unlike `RDD.pipe`, it finds the shipped files on the executor."""
        task = TaskContext.get()
        command = self.command(task.cpus() if task else 1)
        with (
            ThreadPoolExecutor(1) as feeder,
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process,
        ):
            assert process.stdin and process.stdout
            feeding = feeder.submit(feed, lines, process.stdin)
            try:
                yield from (line.removesuffix(b"\n").decode() for line in process.stdout)
                # Spark keeps a task's output only if it ends well, and otherwise tries it again.
                if process.wait() != 0:
                    raise subprocess.CalledProcessError(process.returncode, command)
                feeding.result()
            finally:
                process.kill()


def feed(lines: Iterable[str], pipe: IO[bytes]) -> None:
    with pipe:
        pipe.writelines(f"{line}\n".encode() for line in lines)


def ship(spark: SparkContext, program: Path, grammars: Sequence[Path], staging: Path) -> list[str]:
    """Sends the files to every executor, under names that cannot clash, and gives the grammars' names."""
    names = [f"grammar-{number}.fst" for number in range(len(grammars))]
    for source, name in zip([program, *grammars], [PROGRAM, *names], strict=True):
        spark.addFile(str(shutil.copy(source, staging / name)))
    return names


def read_lines(spark: SparkContext, corpus: str) -> "RDD[str]":
    """Only LF ends a line, as in one process. Hadoop's default would also break at a lone CR."""
    records: RDD[tuple[int, str]] = spark.newAPIHadoopFile(
        corpus,
        "org.apache.hadoop.mapreduce.lib.input.TextInputFormat",
        "org.apache.hadoop.io.LongWritable",
        "org.apache.hadoop.io.Text",
        conf={"textinputformat.record.delimiter": "\n"},
    )
    return records.values()


def start_spark(master: str | None) -> SparkContext:
    conf = SparkConf().setAppName("lazyfst")
    return SparkContext(master, conf=conf.setIfMissing("spark.master", "local[*]"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", help="UTF-8 text: a file, a directory or a pattern that Spark can read")
    parser.add_argument("output", help="the directory to create")
    parser.add_argument("--grammar", type=Path, action="append", default=[], help="repeat it for a cascade")
    parser.add_argument("--lazyfst", type=Path, default=shutil.which(PROGRAM), help="the command to ship")
    parser.add_argument("--flag", action="append", default=[], help="as in --flag=--on-reject=keep")
    parser.add_argument("--master", help="the cluster; the default is spark-submit's, or this machine")
    options = parser.parse_args()
    if options.lazyfst is None:
        sys.exit("lazyfst is not on the PATH; name it with --lazyfst")
    with tempfile.TemporaryDirectory() as staging, start_spark(options.master) as spark:
        job = Job(ship(spark, options.lazyfst, options.grammar, Path(staging)), options.flag)
        read_lines(spark, options.corpus).mapPartitions(job.rewrite).saveAsTextFile(options.output)


if __name__ == "__main__":
    main()
