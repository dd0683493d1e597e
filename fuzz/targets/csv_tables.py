"""Aspect tables as CSV: an error names the file, and every aspect that is read has a name and six bytes."""

from eulynx_model.errors import UsageError
from eulynx_model.profile.aspect_table import read_aspects
from eulynx_model.profile.signal import Aspect
from fuzz.samples import as_file

TABLE = """name,vector,lamps,flashing,degrades_to,outputs,route_rules
stop,01 FF FF FF FF FF,red,-,,,
proceed,04FFFFFFFFFF,"green, speed",white,stop,indicator=a,"route=1, indicator=b"
caution,10203040506,yellow,,stop,,
"""


def seeds() -> list[bytes]:
    by_byte = "Aspect;Byte 43;Byte 44;Byte 45;Byte 46;Byte 47;Byte 48;Lamps\r\nstop;1;FF;0xFF;FF;FF;FF;red\r\n"
    return [TABLE.encode(), by_byte.encode(), by_byte.replace(";", "\t").encode("utf-16")]


def check(data: bytes, name: str = "aspects.csv") -> bool:
    path = as_file(name, data)
    try:
        aspects = [Aspect.model_validate(read_aspect) for read_aspect in read_aspects(name, path.parent)]
    except UsageError as error:
        assert name in str(error)
        return False
    assert aspects and all(aspect.name and len(aspect.vector) == 6 for aspect in aspects)
    return True
