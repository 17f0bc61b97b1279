"""Daily 5-minute RV of a CSV of quotes, as a DuckDB or a Polars user would write it.

It reads {"engine", "file", "iso", "threads"} and prints the RV of each day and its own peak memory in MB.
The first day starts from its first quote.
"""

import gzip
import json
import os
import resource
import sys

STEP = 300_000
STEPS_A_DAY = 288


def with_duckdb(file: str, iso: bool, threads: int) -> list[float]:
    import duckdb

    kind, ms = ("TIMESTAMP", "epoch_ms(time)") if iso else ("BIGINT", "time")
    quotes = f"read_csv($file, header=true, columns={{'time': '{kind}', 'bid': 'DOUBLE', 'ask': 'DOUBLE'}})"
    query = f"""
        WITH closes AS (
            SELECT ({ms} - 1) // {STEP} AS step, arg_max((bid + ask) / 2, time) AS price
            FROM {quotes} GROUP BY step),
        returns AS (
            SELECT step, ln(price / coalesce(lag(price) OVER (ORDER BY step), $open)) AS r FROM closes)
        SELECT sum(r * r) FROM returns GROUP BY step // {STEPS_A_DAY} ORDER BY step // {STEPS_A_DAY}"""
    connection = duckdb.connect(config={"threads": threads})
    connection.execute("SET enable_progress_bar = false")
    return [rv for (rv,) in connection.execute(query, {"file": file, "open": first_mid(file)}).fetchall()]


def with_polars(file: str, iso: bool, threads: int) -> list[float]:
    os.environ["POLARS_MAX_THREADS"] = str(threads)
    import polars as pl

    stamp = pl.col("time")
    ms = stamp.str.to_datetime("%Y-%m-%dT%H:%M:%S%.3fZ", time_unit="ms").dt.epoch("ms") if iso else stamp
    price = pl.col("price")
    days = (
        pl.scan_csv(file)
        .group_by(step=(ms - 1) // STEP)
        .agg(price=((pl.col("bid") + pl.col("ask")) / 2).last())
        .sort("step")
        .select(day=pl.col("step") // STEPS_A_DAY, r=(price / price.shift(fill_value=first_mid(file))).log())
        .group_by("day")
        .agg(rv=(pl.col("r") ** 2).sum())
        .sort("day")
    )
    return days.collect(engine="streaming")["rv"].to_list()


def first_mid(file: str) -> float:
    with gzip.open(file, "rt") if file.endswith(".gz") else open(file) as lines:
        next(lines)
        _, bid, ask = next(lines).split(",")
    return (float(bid) + float(ask)) / 2


def main() -> None:
    job = json.load(sys.stdin)
    engine = with_duckdb if job["engine"] == "DuckDB" else with_polars
    rv = engine(job["file"], job["iso"], job["threads"])
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    print(json.dumps({"rv": rv, "megabytes": megabytes}))


main()
