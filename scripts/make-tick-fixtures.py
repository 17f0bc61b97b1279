"""Writes test/fixtures/parquet and test/fixtures/zstd: made-up quotes, as other programs store them."""

from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import zstandard

PARQUET, ZSTD = Path("test/fixtures/parquet"), Path("test/fixtures/zstd")
ROWS = 900
SYMBOLS = ["AB", "ABC.D", "ABC 240119C00150000"]
SMALL = {"row_group_size": 700, "data_page_size": 1000, "write_batch_size": 100}


def quotes() -> pa.Table:
    """Stamps have nanoseconds, some bids are missing, and a few lines are no quotes."""
    random = np.random.default_rng(1)
    time = 1_704_153_600 * 10**9 + np.cumsum(random.integers(1, 400 * 10**9, ROWS))
    symbol = random.integers(0, len(SYMBOLS), ROWS)
    cents = 2000 * (symbol + 1) + np.cumsum(random.integers(-2, 3, ROWS))
    return pa.table(
        {
            "time": pa.array(time, pa.timestamp("ns", "UTC")),
            "symbol": [SYMBOLS[at] for at in symbol],
            "firm": random.random(ROWS) < 0.5,
            "bid": pa.array(cents / 100, mask=random.random(ROWS) < 0.05),
            "ask": (cents + 8) / 100,
        }
    )


def cast(table: pa.Table, **columns: pa.Array) -> pa.Table:
    return pa.table({name: columns.get(name, table[name]) for name in table.column_names})


def decimals(table: pa.Table, digits: int) -> pa.Table:
    def exact(name: str) -> pa.Array:
        values = [None if value is None else Decimal(str(value)) for value in table[name].to_pylist()]
        return pa.array(values, pa.decimal128(digits, 2))

    return cast(table, bid=exact("bid"), ask=exact("ask"))


def write_pyarrow(table: pa.Table) -> None:
    def encoded(symbol: str, time: str) -> dict[str, Any]:
        encodings = {"time": time, "symbol": symbol, "bid": "BYTE_STREAM_SPLIT", "ask": "BYTE_STREAM_SPLIT"}
        return {"use_dictionary": False, "column_encoding": encodings}

    required = pa.schema([field.with_nullable(field.name == "bid") for field in table.schema])
    epochs = cast(table, time=table["time"].cast(pa.int64()).cast(pa.uint64()))
    padded = pa.array([name.encode().ljust(24, b"\0") for name in table["symbol"].to_pylist()], pa.binary(24))
    plain = {"use_dictionary": False}
    files: dict[str, tuple[pa.Table, dict[str, Any]]] = {
        "dictionary.snappy": (table, {"write_page_checksum": True}),
        "dictionary.none": (table, {"dictionary_pagesize_limit": 1500}),
        "plain-v2.none": (table.cast(required), {**plain, "data_page_version": "2.0"}),
        "delta.none": (table, encoded("DELTA_BYTE_ARRAY", "DELTA_BINARY_PACKED")),
        "split.none": (table, encoded("DELTA_LENGTH_BYTE_ARRAY", "BYTE_STREAM_SPLIT")),
        "epochs-v2.gzip": (epochs, {**plain, "data_page_version": "2.0"}),
        "int96.lz4": (table, {"use_deprecated_int96_timestamps": True}),
        "wide-decimals.zstd": (decimals(table, 30), {}),
        "whole-decimals.snappy": (decimals(table, 9), {"store_decimal_as_integer": True}),
        "fixed-text.zstd": (cast(table, symbol=padded), {}),
        "dictionary.brotli": (table, {}),
    }
    for name, (content, options) in files.items():
        codec = name.split(".")[1]
        pq.write_table(content, PARQUET / f"pyarrow-{name}.parquet", compression=codec, **SMALL, **options)


def write_others(table: pa.Table) -> None:
    frame = pl.DataFrame(table)
    frame.write_csv(PARQUET / "quotes.csv", datetime_format="%Y-%m-%dT%H:%M:%S%.9fZ")
    frame.write_parquet(PARQUET / "polars.zstd.parquet", row_group_size=400)
    duckdb.register("quotes", cast(decimals(table, 12), time=table["time"].cast(pa.timestamp("ns"))))
    for version, codec in [("V1", "snappy"), ("V2", "zstd")]:
        target = PARQUET / f"duckdb-{version.lower()}.{codec}.parquet"
        duckdb.sql(f"COPY quotes TO '{target}' (PARQUET_VERSION {version}, COMPRESSION {codec})")


def write_zstd() -> None:
    """Each holds quotes.csv, but for the last: a run, noise and columns of numbers."""
    text = (PARQUET / "quotes.csv").read_bytes()
    for level in [-5, 3, 19]:
        packer = zstandard.ZstdCompressor(level, write_checksum=level == 3)
        (ZSTD / f"level{level}.csv.zst").write_bytes(packer.compress(text))
    stream = zstandard.ZstdCompressor(write_checksum=True).compressobj()
    flushed = [
        stream.compress(text[at : at + 700]) + stream.flush(zstandard.COMPRESSOBJ_FLUSH_BLOCK)
        for at in range(0, 20_000, 700)
    ]
    skippable = bytes.fromhex("5a2a4d1803000000") + b"abc"
    frames = [skippable, *flushed, stream.flush(), skippable, zstandard.compress(text[700 * len(flushed) :])]
    (ZSTD / "frames.csv.zst").write_bytes(b"".join(frames))
    random = np.random.default_rng(2)
    times = 1_704_153_600 * 10**6 + 1000 * np.cumsum(random.integers(1, 200, 1500))
    prices = 1.1 + np.cumsum(random.integers(-1, 2, 3000)) / 1e5
    mixed = [b"\7" * 300_000, random.bytes(1000), b"abc" * 50, times.tobytes(), prices.tobytes(), text[:3000]]
    (ZSTD / "mixed.zst").write_bytes(zstandard.ZstdCompressor(write_checksum=True).compress(b"".join(mixed)))


for folder in (PARQUET, ZSTD):
    folder.mkdir(exist_ok=True)
write_pyarrow(quotes())
write_others(quotes())
write_zstd()
