"""Realized volatility on Apache Spark.

    spark-submit realized.py INPUT... [--out FOLDER] [--covariance FILE] [--volcast COMMAND] [-- OPTIONS]

A first task finds the layout of every file and plans the splits. Each split then becomes one partial, and
one last task merges them. Only executors run volcast, and every path goes through Hadoop's file systems, so
nothing needs to be on the driver's own disk. OPTIONS are those of volcast realized.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

import pyspark
from py4j.java_gateway import GatewayParameters, JavaGateway, JavaObject, launch_gateway
from pyspark import SparkContext
from pyspark.sql import SparkSession

Json = dict[str, Any]


class HadoopFiles:
    """Ranges of files, for one task. Python cannot reach its executor's Java, so this may start its own."""

    def __init__(self, settings: dict[str, str], stack: ExitStack) -> None:
        self.settings = settings
        self.stack = stack
        self.java: Any = None

    def start(self) -> None:
        homes = [os.environ.get("SPARK_HOME", ""), os.path.dirname(pyspark.__file__)]
        given = [
            os.environ.get(name, "") for name in ("CLASSPATH", "SPARK_DIST_CLASSPATH", "HADOOP_CONF_DIR")
        ]
        # The jars of --packages and --jars lie in the working folder.
        classes = [*given, *(os.path.join(home, "jars", "*") for home in homes if home), "*"]
        port, token, process = launch_gateway(
            # Py4J's own jar is among Spark's.
            jarpath=os.getcwd(),
            classpath=os.pathsep.join(filter(None, classes)),
            java_path=None,
            die_on_exit=True,
            enable_auth=True,
            return_proc=True,
        )
        self.stack.enter_context(process)
        self.stack.callback(process.terminate)
        gateway = JavaGateway(gateway_parameters=GatewayParameters(port=port, auth_token=token))
        self.stack.callback(gateway.close)
        self.java = gateway.jvm
        self.configuration = self.java.org.apache.hadoop.conf.Configuration()
        for name, value in self.settings.items():
            if self.configuration.getRaw(name) != value:
                self.configuration.set(name, value)
        self.scratch = Path(self.stack.enter_context(tempfile.TemporaryDirectory()), "range")

    def read(self, file: Json, start: int, end: int) -> bytes:
        if "path" in file:
            with open(file["path"], "rb") as local:
                local.seek(start)
                return local.read(end - start)
        if self.java is None:
            self.start()
        path = self.java.org.apache.hadoop.fs.Path(file["name"])
        # Through a file, because Py4J passes bytes slowly.
        with (
            closing(path.getFileSystem(self.configuration).open(path)) as source,
            closing(self.java.java.io.FileOutputStream(str(self.scratch))) as target,
        ):
            source.seek(start)
            self.java.org.apache.commons.io.IOUtils.copyLarge(source, target, 0, end - start)
        return self.scratch.read_bytes()


def run(command: list[str], talk: Callable[[IO[bytes], IO[bytes]], str]) -> str:
    """What `talk` gets from a command's pipes. A failure raises, so that Spark tries the task again."""
    answer = ""
    with tempfile.TemporaryFile() as errors:
        # A command that refuses its input closes the pipe, and says why.
        with suppress(BrokenPipeError):
            with subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors
            ) as process:
                assert process.stdin is not None and process.stdout is not None
                answer = talk(process.stdin, process.stdout)
        errors.seek(0)
        said = errors.read().decode(errors="replace")
    if process.wait() != 0:
        raise RuntimeError(said.strip())
    sys.stderr.write(said)
    return answer.rstrip("\n")


def run_task(task: Json, command: list[str], settings: dict[str, str]) -> str:
    """The answer of `volcast realized --task`, which asks for ranges of the files that it cannot open."""

    def talk(requests: IO[bytes], replies: IO[bytes]) -> str:
        requests.write(json.dumps(task).encode() + b"\n")
        requests.flush()
        with ExitStack() as stack:
            files = HadoopFiles(settings, stack)
            while (line := replies.readline()).startswith(b"["):
                index, start, end = json.loads(line)
                content = files.read(task["files"][index], start, end)
                if len(content) != end - start:
                    raise RuntimeError(f"{task['files'][index]['name']} has changed since the job began.")
                requests.write(content)
                requests.flush()
        return line.decode()

    return run([*command, "--task"], talk)


def merge(partials: Iterator[str], command: list[str], has_covariance: bool) -> list[tuple[str, str]]:
    """The rows, and the covariances if they are wanted."""

    def talk(requests: IO[bytes], replies: IO[bytes]) -> str:
        requests.writelines(f"{line}\n".encode() for line in partials)
        requests.close()
        return replies.read().decode()

    with tempfile.TemporaryDirectory() as folder:
        matrices = Path(folder, "covariance.csv")
        rows = run([*command, "--merge", *(["--covariance", str(matrices)] if has_covariance else [])], talk)
        return [(rows, matrices.read_text(encoding="utf-8") if has_covariance else "")]


def hadoop_path(context: SparkContext, name: str) -> tuple[JavaObject, JavaObject]:
    """A path, and its file system."""
    java: Any = context._jvm
    path = java.org.apache.hadoop.fs.Path(name)
    return path, path.getFileSystem(context._jsc.hadoopConfiguration())


def files_in(system: JavaObject, status: JavaObject, found: bool) -> Iterator[Json]:
    """As the command lists a folder: in the order of names, without those that start with . or _."""
    path = status.getPath()
    if status.isDirectory():
        for child in sorted(system.listStatus(path), key=lambda child: child.getPath().getName()):
            if not child.getPath().getName().startswith((".", "_")):
                yield from files_in(system, child, True)
    else:
        local = {"path": path.toUri().getPath()} if path.toUri().getScheme() == "file" else {}
        yield {"name": path.toString(), "size": status.getLen(), "found": found, **local}


def list_inputs(context: SparkContext, inputs: list[str]) -> Iterator[Json]:
    for name in inputs:
        path, system = hadoop_path(context, name)
        matches = [system.getFileStatus(path)] if system.exists(path) else system.globStatus(path) or []
        files = [file for status in matches for file in files_in(system, status, False)]
        if not files:
            sys.exit(f"{name} holds no files. Check the path.")
        yield from files


def write_file(context: SparkContext, name: str, text: str) -> None:
    path, system = hadoop_path(context, name)
    stream = system.create(path, True)
    stream.write(text.encode())
    stream.close()


def parse_arguments() -> tuple[argparse.Namespace, list[str]]:
    """The job's own arguments, and the options for volcast. --covariance may stand among either."""
    cut = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    shared = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    shared.add_argument("--covariance", metavar="FILE", help="a file for the realized covariances")
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter, parents=[shared]
    )
    parser.add_argument("inputs", nargs="+", help="files, folders or globs that the executors can read")
    parser.add_argument("--out", help="a new folder for the CSV (default: print it)")
    parser.add_argument("--volcast", default="volcast", help="the command, as the executors start it")
    parser.add_argument("--splits", type=int, default=1, help="the fewest splits of plain text or Parquet")
    return shared.parse_known_args(sys.argv[cut + 1 :], parser.parse_args(sys.argv[1:cut]))


def main() -> None:
    arguments, options = parse_arguments()
    spark = SparkSession.builder.appName("volcast realized").getOrCreate()
    context = spark.sparkContext
    files = {file["name"]: file for file in list_inputs(context, arguments.inputs)}
    is_remote = any("path" not in file for file in files.values())
    entries = context._jsc.hadoopConfiguration().iterator() if is_remote else []
    settings = {entry.getKey(): entry.getValue() for entry in entries}
    threads = context.getConf().get("spark.task.cpus", "1")
    command = [*shlex.split(arguments.volcast), "realized", "-", "--threads", threads]
    has_covariance = arguments.covariance is not None
    reader = [*command, *options, *(["--covariance"] if has_covariance else [])]

    def run_all(tasks: list[Json]) -> list[str]:
        return (
            context.parallelize(tasks, len(tasks))
            .map(partial(run_task, command=reader, settings=settings))
            .collect()
        )

    most_bytes = spark._jsparkSession.sessionState().conf().filesMaxPartitionBytes()
    [plan] = run_all(
        [{"files": list(files.values()), "plan": {"least": arguments.splits, "bytes": most_bytes}}]
    )
    splits = json.loads(plan)["splits"]
    partials = run_all(
        [{"files": [files[name] for name in split["sources"]], "split": split} for split in splits]
    )
    merging = partial(merge, command=command, has_covariance=has_covariance)
    [(rows, covariances)] = context.parallelize(partials, 1).mapPartitions(merging).collect()
    if arguments.out:
        context.parallelize([rows], 1).saveAsTextFile(arguments.out)
    else:
        print(rows)
    if has_covariance:
        write_file(context, arguments.covariance, covariances)
    spark.stop()


if __name__ == "__main__":
    main()
