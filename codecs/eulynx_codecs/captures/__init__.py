"""Reads capture files as a stream, in constant memory: file, then network layers, then RaSTA frames."""

from eulynx_codecs.captures.files import CapturedPacket, CaptureError, CaptureFile
from eulynx_codecs.captures.frames import CapturedFrame, FrameReader

__all__ = ["CaptureError", "CaptureFile", "CapturedFrame", "CapturedPacket", "FrameReader"]
