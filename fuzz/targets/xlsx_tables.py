"""Aspect tables as XLSX. An input is a whole workbook, or the XML of a sheet, which is then packed into one."""

import csv
import io
import zipfile
from functools import cache

import openpyxl

from fuzz.targets import csv_tables

_SHEET = "xl/worksheets/sheet1.xml"


def seeds() -> list[bytes]:
    return [_parts()[_SHEET], _packed(_parts())]


def check(data: bytes) -> bool:
    return csv_tables.check(data if data.startswith(b"PK") else _packed(_parts() | {_SHEET: data}), "aspects.xlsx")


@cache
def _parts() -> dict[str, bytes]:
    workbook = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(csv_tables.TABLE)):
        workbook.active.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    workbook.active.merge_cells("E3:E4")
    workbook.save(file := io.BytesIO())
    with zipfile.ZipFile(file) as archive:
        return {
            name: archive.read(name) for name in archive.namelist() if not name.startswith(("docProps", "xl/theme"))
        }


def _packed(parts: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, contents in parts.items():
            archive.writestr(zipfile.ZipInfo(name), contents)
    return file.getvalue()
