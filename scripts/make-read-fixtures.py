"""Writes test/fixtures/read: one made-up series, in the reader's encodings and binary formats."""

import gzip
import zipfile
from pathlib import Path

import pandas as pd
import xlwt

FOLDER = Path("test/fixtures/read")
DAYS = pd.bdate_range("2021-03-22", periods=12, name="Date")
CLOSES = [1000.25 + 1.5 * step for step in range(len(DAYS))]


def text(header: str, price: str = "{}") -> str:
    rows = [
        f"{day:%Y-%m-%d};{close + 1};{price.format(close)}" for day, close in zip(DAYS, CLOSES, strict=True)
    ]
    return "\r\n".join([header, *rows, ""])


def write_encodings() -> None:
    for encoding, content in {
        "utf-8-sig": text("Data;Máxima;Último"),
        "utf-16": text("Date;High;Close"),
        "utf-16-le": text("Date;High;Close"),
        "utf-16-be": text("日付;高値;終値"),
        "cp1250": text("Data;Najwyższy;Zamknięcie"),
        "cp1251": text("Дата;Макс.;Закрытие"),
        "cp1252": text("Date;Plus haut;Clôture", "{} €"),
        "cp1254": text("Tarih;Yüksek;Kapanış"),
        "gbk": text("日期;最高价;收盘价"),
        "big5": text("日期;最高價;收盤價"),
        "shift_jis": text("日付;高値;終値"),
        "euc_kr": text("일자;고가;종가"),
    }.items():
        (FOLDER / f"{encoding}.csv").write_bytes(content.encode(encoding))


def write_archives() -> None:
    content = text("Date;High;Close").encode()
    (FOLDER / "prices.csv.gz").write_bytes(gzip.compress(content, mtime=0))
    for name, method in {"stored": zipfile.ZIP_STORED, "deflated": zipfile.ZIP_DEFLATED}.items():
        with zipfile.ZipFile(FOLDER / f"{name}.zip", "w", method) as archive:
            with archive.open("data/prices.csv", "w", force_zip64=True) as member:
                member.write(content)
            archive.writestr(zipfile.ZipInfo("data/about.txt"), "Made-up prices.")


def write_frames() -> None:
    frame = pd.DataFrame({"High": [close + 1 for close in CLOSES], "Close": CLOSES}, index=DAYS)
    frame.to_parquet(FOLDER / "snappy.parquet", row_group_size=5)
    frame.tz_localize("Europe/Berlin").to_parquet(FOLDER / "zoned-zstd.parquet", compression="zstd")
    frame.to_period("D").to_parquet(FOLDER / "periods.parquet")
    pd.concat({"AB": frame}, axis=1).swaplevel(axis=1).to_parquet(FOLDER / "two-levels.parquet")
    frame.to_json(FOLDER / "columns.json", orient="columns", date_format="epoch")
    frame.to_json(FOLDER / "index.json", orient="index", date_format="iso")
    frame.to_json(FOLDER / "split.json", orient="split", date_format="iso")
    frame.to_json(FOLDER / "table.json", orient="table")
    frame.reset_index().to_json(FOLDER / "records.jsonl", orient="records", lines=True, date_format="iso")


def write_workbooks() -> None:
    frame = pd.DataFrame({"High": [close + 1 for close in CLOSES], "Close": CLOSES}, index=DAYS)
    frame.to_excel(FOLDER / "pandas.xlsx")
    book = xlwt.Workbook()
    book.add_sheet("Contents").write(0, 0, "Made-up prices")
    sheet = book.add_sheet("Data 1")
    sheet.write_merge(0, 0, 0, 2, "Daily prices")
    for column, name in enumerate(["Date", "High", "Close"]):
        sheet.write(2, column, name)
    for row, (day, close) in enumerate(zip(DAYS, CLOSES, strict=True), start=3):
        sheet.write(row, 0, day.to_pydatetime(), xlwt.easyxf(num_format_str="mmm dd, yyyy"))
        sheet.write(row, 1, close + 1)
        sheet.write(row, 2, close)
    book.save(FOLDER / "legacy.xls")


FOLDER.mkdir(parents=True, exist_ok=True)
write_encodings()
write_archives()
write_frames()
write_workbooks()
