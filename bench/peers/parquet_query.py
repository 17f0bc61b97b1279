"""Daily 5-minute RV of a Parquet file of quotes, in ClickHouse, DuckDB or Polars.

It reads {"engine", "file", "threads"}, and prints the RV of each day and the milliseconds of the query
alone, in its second run. The first day starts from its first quote.
"""

import json
import os
import sys
from collections.abc import Callable
from time import perf_counter

import numpy as np
import pyarrow.parquet as pq

STEP = 300_000
STEPS_A_DAY = 288

# A query gives the number of each step of the grid, and its last mid.
Query = Callable[[], list[tuple[int, float]]]


def clickhouse(file: str, threads: int) -> Query:
    from chdb.session import Session

    session = Session()
    session.query(f"SET max_threads = {threads}")
    query = f"""
        SELECT intDiv(toUnixTimestamp64Milli(time) - 1, {STEP}) AS step, argMax((bid + ask) / 2, time)
        FROM file('{file}') GROUP BY step ORDER BY step"""
    return lambda: [
        (int(line.split(",")[0]), float(line.split(",")[1]))
        for line in str(session.query(query, "CSV")).split()
    ]


def duck(file: str, threads: int) -> Query:
    import duckdb

    connection = duckdb.connect(config={"threads": threads})
    connection.execute("SET enable_progress_bar = false")
    query = f"""
        SELECT (epoch_ms(time) - 1) // {STEP} AS step, arg_max((bid + ask) / 2, time)
        FROM '{file}' GROUP BY step ORDER BY step"""
    return lambda: connection.execute(query).fetchall()


def polars(file: str, threads: int) -> Query:
    os.environ["POLARS_MAX_THREADS"] = str(threads)
    import polars as pl

    steps = pl.scan_parquet(file).group_by(step=(pl.col("time").dt.epoch("ms") - 1) // STEP)
    closes = steps.agg(((pl.col("bid") + pl.col("ask")) / 2).last()).sort("step")
    return lambda: closes.collect(engine="streaming").rows()


def main() -> None:
    job = json.load(sys.stdin)
    query = {"ClickHouse": clickhouse, "DuckDB": duck, "Polars": polars}[job["engine"]](
        job["file"], job["threads"]
    )
    query()
    start = perf_counter()
    closes = query()
    milliseconds = 1000 * (perf_counter() - start)
    [first] = next(pq.ParquetFile(job["file"]).iter_batches(1)).to_pylist()
    days = np.array([step // STEPS_A_DAY for step, _ in closes])
    returns = np.diff(np.log([(first["bid"] + first["ask"]) / 2, *(close for _, close in closes)]))
    print(json.dumps({"time": milliseconds, "rv": np.bincount(days - days[0], returns**2).tolist()}))


main()
