"""XML elements. Fields are written in the order given, since MS Project insists on the schema's."""

import re
from datetime import date, datetime, time, timedelta
from xml.etree.ElementTree import Element, SubElement

from engine.exact import Number, plain
from engine.formats.values.text import clean


def add(parent: Element, tag: str, **fields: object) -> Element:
    return fill(SubElement(parent, tag), **fields)


def fill(element: Element, **fields: object) -> Element:
    for name, value in fields.items():
        if value is not None:
            text = value.isoformat() if isinstance(value, date | time) else clean(str(value))
            SubElement(element, name).text = text
    return element


def time_of_day(minutes: Number) -> time:
    return (datetime.min + timedelta(seconds=round(minutes * 60))).time()


def units(amount: Number) -> str:
    return re.sub(r"\.?0*$", "", f"{float(amount):.20f}") if 0 < amount < 1e-4 else str(plain(amount))
