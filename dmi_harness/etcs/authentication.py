"""Message authentication on the radio link.

Like Euroradio, it derives a key for each session from a shared key and a number from each side, and
appends a 64-bit code. Unlike it, the code is AES-CMAC, so no real RBC or radio speaks this.
"""

from hmac import compare_digest
from typing import TypeVar

import msgspec

from .radio import RadioFrame, RbcMessage, TrainReport

# Known to all, since it guards nothing but a test.
BENCH_KEY = b"dmi-harness KMAC"
_CODE_BYTES = 8
_Message = TypeVar("_Message", RbcMessage, TrainReport)


def _cmac(key: bytes, data: bytes) -> bytes:
    # Imported here, so that a run without level 2 never loads it.
    from cryptography.hazmat.primitives.ciphers.algorithms import AES
    from cryptography.hazmat.primitives.cmac import CMAC

    code = CMAC(AES(key))
    code.update(data)
    return code.finalize()


def session_key(train_nonce: int, rbc_nonce: int, shared_key: bytes = BENCH_KEY) -> bytes:
    return _cmac(shared_key, f"{train_nonce}/{rbc_nonce}".encode())


def seal(message: RbcMessage | TrainReport, key: bytes) -> RadioFrame:
    body = msgspec.msgpack.encode(message)
    return RadioFrame(body + _cmac(key, body)[:_CODE_BYTES])


def with_content(frame: RadioFrame, message: RbcMessage) -> RadioFrame:
    """The frame saying something else, under the code that it had."""
    return RadioFrame(msgspec.msgpack.encode(message) + frame.data[-_CODE_BYTES:])


def is_authentic(frame: RadioFrame, key: bytes) -> bool:
    return compare_digest(_cmac(key, frame.data[:-_CODE_BYTES])[:_CODE_BYTES], frame.data[-_CODE_BYTES:])


def content(frame: RadioFrame, kind: type[_Message]) -> _Message | None:
    """What the frame says, authentic or not. None if it is no such message."""
    try:
        return msgspec.msgpack.decode(frame.data[:-_CODE_BYTES], type=kind)
    except (msgspec.MsgspecError, UnicodeError, RecursionError):
        return None
