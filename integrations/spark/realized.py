"""Realized volatility on Apache Spark.

    spark-submit realized.py INPUT... [--out FOLDER] [--volcast COMMAND] [-- OPTIONS OF volcast realized]

Each split of the input becomes one partial, and one last task merges them. Only executors run volcast, and
every path goes through Hadoop's file systems, so nothing needs to be on the driver's own disk.
"""

import argparse
import itertools
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from urllib.parse import unquote

from pyspark import RDD, SparkContext
from pyspark.sql import SparkSession

# Hadoop cannot cut these into lines, so each is one task.
WHOLE_FILE = re.compile(r"\.(zip|parquet|bi5)$", re.IGNORECASE)
NUMBER = re.compile(r"""(^|[,;\t| ])"?\d""")
LINES_PER_WRITE = 10_000


def run(command: list[str], chunks: Iterable[bytes]) -> str:
    """What a command prints for some input. A failure raises, so that Spark tries the task again."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        # A command that refuses its input closes the pipe, and says why.
        with suppress(BrokenPipeError):
            with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=errors) as process:
                assert process.stdin is not None
                process.stdin.writelines(chunks)
        output.seek(0)
        errors.seek(0)
        if process.wait() != 0:
            raise RuntimeError(errors.read().decode(errors="replace").strip())
        sys.stderr.write(errors.read().decode(errors="replace"))
        return output.read().decode().rstrip("\n")


def as_chunks(lines: Iterator[str]) -> Iterator[bytes]:
    while batch := list(itertools.islice(lines, LINES_PER_WRITE)):
        yield "\n".join([*batch, ""]).encode()


def header_of(split: int, lines: Iterator[str], file: str) -> list[tuple[str, str]]:
    return [(file, line) for line in itertools.islice(lines, int(split == 0)) if not NUMBER.search(line)]


def summarise_split(
    split: int, lines: Iterator[str], command: list[str], file: str, header: list[str]
) -> list[str]:
    text = itertools.chain(header if split > 0 else [], lines)
    return [run([*command, "--name", f"{file} (split {split})"], as_chunks(text))]


def summarise_file(named: tuple[str, bytes], command: list[str]) -> str:
    return run([*command, "--name", named[0]], [named[1]])


def partials_of(context: SparkContext, files: list[str], command: list[str], splits: int) -> RDD[str]:
    texts = {file: context.textFile(file, splits) for file in files if not WHOLE_FILE.search(file)}
    firsts = [lines.mapPartitionsWithIndex(partial(header_of, file=file)) for file, lines in texts.items()]
    headers = context.union(firsts).collectAsMap() if firsts else {}
    jobs = [
        lines.mapPartitionsWithIndex(
            partial(
                summarise_split, command=command, file=file, header=[headers[file]] if file in headers else []
            )
        )
        for file, lines in texts.items()
    ]
    if whole := [file for file in files if file not in texts]:
        jobs.append(
            context.binaryFiles(",".join(whole), len(whole)).map(partial(summarise_file, command=command))
        )
    return context.union(jobs)


def main() -> None:
    cut = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("inputs", nargs="+", help="files, folders or globs that the executors can read")
    parser.add_argument("--out", help="a new folder for the CSV (default: print it)")
    parser.add_argument("--volcast", default="volcast", help="the command, as the executors start it")
    parser.add_argument("--splits", type=int, default=1, help="the fewest splits of a file of plain text")
    arguments, options = parser.parse_args(sys.argv[1:cut]), sys.argv[cut + 1 :]

    spark = SparkSession.builder.appName("volcast realized").getOrCreate()
    context = spark.sparkContext
    listed = spark.read.option("recursiveFileLookup", "true").text(arguments.inputs).inputFiles()
    files = sorted(map(unquote, listed))
    if not files:
        parser.error("the inputs hold no files")
    threads = context.getConf().get("spark.task.cpus", "1")
    command = [*shlex.split(arguments.volcast), "realized", "-", "--threads", threads]
    partials = partials_of(context, files, [*command, "--partial", *options], arguments.splits).collect()
    rows = context.parallelize(partials, 1).mapPartitions(
        lambda lines: run([*command, "--merge"], as_chunks(iter(lines))).split("\n")
    )
    if arguments.out:
        rows.saveAsTextFile(arguments.out)
    else:
        print("\n".join(rows.collect()))
    spark.stop()


if __name__ == "__main__":
    main()
