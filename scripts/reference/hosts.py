"""The same prices in each format whose reader loads on demand, for the test of the hosts."""

import base64
import gzip
import io
import json
from typing import Literal

import polars as pl

DATES = [f"2024-01-{day:02d}" for day in (2, 3, 4, 5, 8, 9)]
PRICES = [100.5, 101.25, 99.75, 102.0, 103.5, 102.25]


def parquet(compression: Literal["zstd", "snappy"]) -> bytes:
    file = io.BytesIO()
    pl.DataFrame({"date": DATES, "close": PRICES}).write_parquet(
        file, compression=compression, statistics=False
    )
    return file.getvalue()


def main() -> None:
    rows = list(zip(DATES, PRICES, strict=True))
    text = "Date;Clôture\n" + "".join(f"{date};{price}\n" for date, price in rows)
    files = {
        "zstd parquet": parquet("zstd"),
        "snappy parquet": parquet("snappy"),
        "gzipped windows-1252": gzip.compress(text.encode("cp1252"), mtime=0),
        "json": json.dumps([{"date": date, "close": price} for date, price in rows]).encode(),
    }
    encoded = {name: base64.b64encode(content).decode() for name, content in files.items()}
    print(json.dumps({"prices": PRICES, "files": encoded}))


main()
