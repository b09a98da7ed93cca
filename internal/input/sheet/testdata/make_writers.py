"""Writes one made-up sheet as other programs save it. Needs xlwt, XlsxWriter, openpyxl and Gnumeric's ssconvert."""
import datetime
import subprocess

import openpyxl
import xlsxwriter
import xlwt

ROWS = [
    [("Datum", ""), ("Schlußkurs", ""), ("Rendite", ""), ("Zeit", "")],
    [(datetime.datetime(2020, 1, 13), "dd.mm.yyyy"), (1234.5, "0"), (0.015, "0%"), (datetime.time(9, 30), "h:mm")],
    [],
    [(datetime.datetime(2020, 1, 14, 16), "m/d/yy h:mm"), (-7, ""), (0.123456789, ""), (True, "")],
    [("=B2*2", ""), (12.34, '0.00 "days"'), ("1.234", ""), (1e300, "")],
]
CELLS = [(r, c, value, code) for r, row in enumerate(ROWS) for c, (value, code) in enumerate(row)]
# Longer than a record, and wide only in part, so that shared strings break in every way.
NOTES = ["a" * 9000, "é" * 100 + "終" * 5000, "end"]

for name, from1904 in [("xlwt.xls", False), ("xlwt-1904.xls", True)]:
    book = xlwt.Workbook()
    book.dates_1904 = from1904
    sheet = book.add_sheet("Kurse")
    for r, c, value, code in CELLS:
        value = xlwt.Formula(value[1:]) if str(value).startswith("=") else value
        sheet.write(r, c, value, xlwt.easyxf(num_format_str=code or "General"))
    if not from1904:
        notes = book.add_sheet("Notes")
        notes.visibility = 1
        for r, text in enumerate(NOTES):
            notes.write(r, 0, text)
    book.save(name)

book = xlsxwriter.Workbook("xlsxwriter.xlsx")
sheet = book.add_worksheet("Kurse")
for r, c, value, code in CELLS:
    sheet.write(r, c, value, book.add_format({"num_format": code or "General"}))
book.close()

book = openpyxl.Workbook(iso_dates=True)
book.active.title = "Kurse"
for r, c, value, code in CELLS:
    book.active.cell(r + 1, c + 1, value).number_format = code or "General"
book.save("openpyxl-iso.xlsx")

for name, kind in [("gnumeric-95.xls", "Excel:excel_biff7"), ("gnumeric-97.xls", "Excel:excel_biff8"),
                   ("gnumeric.xlsx", "Excel:xlsx2"), ("gnumeric.ods", "OpenCalc:odf")]:
    subprocess.run(["ssconvert", "--recalc", "-T", "Gnumeric_" + kind, "xlsxwriter.xlsx", name], check=True)
