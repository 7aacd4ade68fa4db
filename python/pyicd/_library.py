"""The declarations of <icd/icd.h> that the package uses. ctypes releases the GIL during each call."""
import os
from ctypes import (CDLL, CFUNCTYPE, POINTER, Structure, c_bool, c_char_p, c_double, c_int, c_int32, c_size_t,
                    c_uint32, c_uint64, c_void_p)
from pathlib import Path

OK, BAD_INPUT, BAD_USAGE, OUT_OF_TIME, OUT_OF_MEMORY, CANCELLED, INTERNAL_ERROR = range(7)


class CSignal(Structure):
    _fields_ = [("name", c_char_p), ("is_output", c_bool), ("value", c_void_p)]


class CModel(Structure):
    _fields_ = [("literals", POINTER(c_int32)), ("literal_count", c_size_t), ("signals", POINTER(CSignal)),
                ("signal_count", c_size_t), ("boundary", c_char_p), ("names", POINTER(c_char_p)),
                ("states", POINTER(c_char_p))]


class CLiteral(Structure):
    _fields_ = [("literal", c_int32), ("name", c_char_p)]


class CMarginal(Structure):
    _fields_ = [("variable", c_int32), ("name", c_char_p), ("share", c_void_p)]


class CComplexMarginal(Structure):
    _fields_ = [("variable", c_int32), ("name", c_char_p), ("real", c_void_p), ("imaginary", c_void_p)]


class CCost(Structure):
    _fields_ = [("literal", c_int32), ("amount", c_void_p)]


class COptimum(Structure):
    _fields_ = [("value", c_void_p), ("is_weight", c_bool), ("model", POINTER(CModel)), ("ties", c_void_p),
                ("ties_imaginary", c_void_p)]


class CBin(Structure):
    _fields_ = [("cost", c_void_p), ("count", c_void_p), ("imaginary", c_void_p)]


class CReportStart(Structure):
    _fields_ = [("task", c_char_p), ("satisfiable", c_bool)]


class CGradient(Structure):
    _fields_ = [("literal", c_int32), ("name", c_char_p), ("real", c_void_p), ("imaginary", c_void_p)]


WarningCallback = CFUNCTYPE(None, c_void_p, c_char_p)
ProgressCallback = CFUNCTYPE(None, c_void_p, c_char_p, c_double)
ModelSink = CFUNCTYPE(c_bool, c_void_p, POINTER(CModel))

library = CDLL(os.environ.get("PYICD_LIBRARY") or str(Path(__file__).with_name("libicd.so")))


def _declare(name: str, result: object, *arguments: object) -> None:
    function = getattr(library, "icd_" + name)
    function.restype, function.argtypes = result, arguments


_STATUS, _HANDLE, _NUMBER, _TEXT, _LITERALS = c_int, c_void_p, c_void_p, c_void_p, POINTER(c_int32)

_declare("version", c_char_p)
_declare("new", _HANDLE)
_declare("free", None, _HANDLE)
_declare("error", c_char_p, _HANDLE)
_declare("set", _STATUS, _HANDLE, c_char_p, c_char_p)
_declare("cancel", None, _HANDLE)
_declare("on_warning", None, _HANDLE, WarningCallback, c_void_p)
_declare("on_progress", None, _HANDLE, ProgressCallback, c_void_p)
_declare("read_file", _STATUS, _HANDLE, c_char_p)
_declare("read_memory", _STATUS, _HANDLE, c_char_p, c_char_p, c_size_t)
_declare("copy_problem", _STATUS, _HANDLE, _HANDLE)
_declare("start_formula", _STATUS, _HANDLE, c_uint32)
_declare("add_clause", _STATUS, _HANDLE, _LITERALS, c_size_t)
_declare("add_xor", _STATUS, _HANDLE, _LITERALS, c_size_t)
_declare("set_weights", _STATUS, _HANDLE, c_int32, _NUMBER, _NUMBER)
_declare("set_complex_weights", _STATUS, _HANDLE, c_int32, _NUMBER, _NUMBER, _NUMBER, _NUMBER)
_declare("show", _STATUS, _HANDLE, _LITERALS, c_size_t)
_declare("compile", _STATUS, _HANDLE)
_declare("write_layout", _STATUS, _HANDLE, c_char_p, c_bool)
_declare("task", c_char_p, _HANDLE)
_declare("variable_count", c_uint32, _HANDLE)
_declare("kind", c_char_p, _HANDLE)
_declare("find_literals", _STATUS, _HANDLE, c_char_p, POINTER(_LITERALS), POINTER(c_size_t))
_declare("assume", _STATUS, _HANDLE, _LITERALS, c_size_t)
_declare("change_weights", _STATUS, _HANDLE, c_int32, _NUMBER, _NUMBER)
_declare("count_complex", _STATUS, _HANDLE, _NUMBER, _NUMBER)
_declare("solve", _STATUS, _HANDLE, POINTER(POINTER(CModel)))
_declare("models", _STATUS, _HANDLE, ModelSink, c_void_p)
_declare("sample", _STATUS, _HANDLE, c_uint64, ModelSink, c_void_p)
_declare("sample_distinct", _STATUS, _HANDLE, c_uint64, ModelSink, c_void_p)
_declare("backbone", _STATUS, _HANDLE, POINTER(POINTER(CLiteral)), POINTER(c_size_t))
_declare("marginals", _STATUS, _HANDLE, _NUMBER, POINTER(POINTER(CMarginal)), POINTER(c_size_t))
_declare("marginals_complex", _STATUS, _HANDLE, _NUMBER, _NUMBER, POINTER(POINTER(CComplexMarginal)),
         POINTER(c_size_t))
_declare("output_marginals", _STATUS, _HANDLE, POINTER(POINTER(CMarginal)), POINTER(c_size_t))
_declare("best", _STATUS, _HANDLE, POINTER(CCost), c_size_t, c_uint32, POINTER(POINTER(COptimum)))
_declare("histogram", _STATUS, _HANDLE, POINTER(CCost), c_size_t, POINTER(POINTER(CBin)), POINTER(c_size_t))
_declare("moments", _STATUS, _HANDLE, POINTER(CCost), c_size_t, _NUMBER, _NUMBER)
_declare("last_report", POINTER(CReportStart), _HANDLE)
_declare("gradients", _STATUS, _HANDLE, _NUMBER, _NUMBER, POINTER(POINTER(CGradient)), POINTER(c_size_t))
_declare("count_batch", _STATUS, _HANDLE, c_size_t, c_void_p, c_bool, c_void_p, c_void_p)
_declare("write_nnf", _STATUS, _HANDLE, c_char_p, c_char_p)
_declare("number_new", _NUMBER, c_char_p, c_int)
_declare("number_free", None, _NUMBER)
_declare("number_text", _TEXT, _NUMBER, c_int)
_declare("integer_text", _TEXT, _NUMBER, c_int)
_declare("text_free", None, _TEXT)


def encode(text: str) -> bytes:
    """Bytes that were no UTF-8 when they were read go back as they came."""
    if "\0" in text:
        raise ValueError(f"{text!r} has a NUL character")
    return text.encode(errors="surrogateescape")


def decode(text: bytes) -> str:
    return text.decode(errors="surrogateescape")
