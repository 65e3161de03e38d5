"""Open a user's file: check its size, decompress and decode it, and detect its format."""

import codecs
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

# Larger inputs are refused before they are parsed, so that a file cannot exhaust the memory.
MAX_BYTES = 500_000_000
MAX_LINES = 25_000_000
MAX_CELLS = 60_000_000
MAX_NODES = 5_000_000
MAX_MARKUP_CHARACTERS = 100_000_000  # for XML, GML and JSON, whose parsers need tens of bytes a character
HEAD_LINES = 200  # the separator and the layout of a text are detected from the first so many

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The first bytes of a file in each binary format.
BINARY_FORMATS = {b"\x93NUMPY": "npy", b"PAR1\x15": "Parquet", b"\x89HDF\r\n": "h5ad"}
MATLAB_HEADER = rb"MATLAB \d\.\d MAT-file"
# The content of these cannot always be told from other text.
FORMATS_BY_SUFFIX = {".sif": "SIF", ".lgl": "LGL"} | dict.fromkeys(
    [".svm", ".svmlight", ".libsvm"], "SVMlight"
)
# A line of SVMlight without features, which may be empty or have only labels, and a line with features.
_NO_FEATURES = r"(?:[-+\d.,e \t]*+(?:#.*)?\n)*+"
_FEATURES = (
    r"(?:[ \t]*[-+\d.,e]++(?!:))?(?:[ \t]+[a-z]+:\S+)*(?:[ \t]+\d+:[-+\d.e]+)++[ \t]*(?:#.*)?(?:\n|\Z)"
)
# For each text format, a pattern that the start of such a file contains. The first match wins. DIMACS and
# HTML cannot be read, and are listed so that the error message can name them.
TEXT_FORMATS = {
    "Matrix Market": r"\A\s*(?:%%MatrixMarket|%+ ?MatrixMarket +matrix )",
    "JSON": r"\A\s*(?:\{\s*\"|\[\s*[\[{])",
    "KONECT": r"\A\s*%[ \t]*(?:bip|a?sym)\b",
    "GraphML": r"\A\s*<(?s:.*)?(?<=<)(?:\w+:)?graphml\b",
    "GEXF": r"\A\s*<(?s:.*)?(?<=<)(?:\w+:)?gexf\b",
    "GML": r"(?:^|\")[ \t]*(?:version \d+ )?graph\s*\[",
    "Pajek": r"^[ \t]*\*vertices\s+\d",
    "ARFF": r"^[ \t]*@attribute\s",
    "SVMlight": rf"\A(?:{_NO_FEATURES}{_FEATURES}){{3}}",
    "DIMACS": r"\A(?:c.*\n)*p (?:edge|col|sp|max) \d+ \d+$",
    "HTML or XML": r"\A\s*<(?:\?xml|!doctype|html)",
}


class InputError(ValueError):
    """The error for a file that cannot be read. Its message names the file and the cause."""


@dataclass
class Source:
    """The content of a file, the user's options for reading it, and the notes and warnings so far.

    An option that is None is detected. Creating a `Source` reads the file and sets `format`. The content is
    then in `data` if the format is binary, and otherwise in `text`. Notes tell the user how the file was
    read, and warnings point out guesses that the user should check.
    """

    path: Path
    encoding: str | None = None
    sep: str | None = None
    decimal: str | None = None
    header: bool | None = None
    comments: bool | None = None
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.path = Path(self.path)
        self.data = self._read()
        self.text = ""
        # A file of MATLAB's version 4 has no header, and starts with small binary integers.
        is_matlab_4 = ".mat" in self.path.suffixes and b"\0\0" in self.data[:20]
        if binary := [name for signature, name in BINARY_FORMATS.items() if self.data.startswith(signature)]:
            self.format = binary[0]
        elif re.match(MATLAB_HEADER, self.data) or is_matlab_4:
            self.format = "MATLAB"
        elif self.data.startswith(b"PK\x03\x04"):  # a zip archive
            self.format = self._archive_format()
        elif self.data.startswith(b"\xd0\xcf\x11\xe0"):
            raise self.error("this is an old or encrypted Office file; save it as .xlsx or .csv")
        else:
            self.text, self.data = self._decode(), b""
            self.format = self._text_format()
        if self.format in ("GML", "GraphML", "GEXF", "JSON"):
            self.check_limit(len(self.text), MAX_MARKUP_CHARACTERS, f"characters of {self.format}")
        if self.sheet is not None and self.format != "xlsx":
            raise self.error("only a workbook (xlsx) has sheets; leave out --sheet")

    def error(self, problem: str, line: int | None = None) -> InputError:
        """Return an error to raise, whose message starts with the path and the line number."""
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {problem}")

    def first_of(self, graphs: list[Any]) -> Any:
        """Return the first graph in a file, with a warning if it has more."""
        if not graphs:
            raise self.error(f"not a valid {self.format} file: it has no graph")
        if len(graphs) > 1:
            self.warnings.append(f"only the first of {len(graphs)} graphs was read")
        return graphs[0]

    def check_limit(self, count: int, maximum: int, unit: str) -> None:
        """Raise an error if `count` exceeds `maximum`. `unit` names what was counted, such as "nodes"."""
        if count > maximum:
            raise self.error(f"it has {count:,} {unit} or more, and the limit is {maximum:,}")

    @contextmanager
    def parsing(self) -> Iterator[None]:
        """Turn whatever another library's parser raises on a damaged file into an `InputError`."""
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:
            cause = str(error) or type(error).__name__
            raise self.error(f"not a valid {self.format} file: {cause}") from None

    @contextmanager
    def adding_path_to_errors(self) -> Iterator[None]:
        """Add the path to a `ValueError` from code that also serves in-memory data and so knows no path."""
        try:
            yield
        except InputError:
            raise
        except ValueError as error:
            raise self.error(str(error)) from None

    def import_extra(self, module: str, extra: str) -> ModuleType:
        """Import and return a module of an optional `extra`, or raise an error that says what to install."""
        try:
            return import_module(module)
        except ImportError:
            package = module.partition(".")[0]
            raise self.error(
                f"{self.format} files need matr's extra [{extra}]; install it with: pip install {package}"
            ) from None

    def _read(self) -> bytes:
        """Return the file's bytes, decompressed if it is gzipped."""
        try:
            if self.path.exists() and not self.path.is_file():
                raise self.error("this is a folder" if self.path.is_dir() else "this is not a regular file")
            self.check_limit(self.path.stat().st_size, MAX_BYTES, "bytes")
            with self.path.open("rb") as file:
                opener: Callable[[Path, str], Any] = gzip.open if file.read(2) == b"\x1f\x8b" else open
            # Measure it block by block first, since a small file can decompress to fill the memory.
            size = lines = 0
            with opener(self.path, "rb") as file:
                while block := file.read(1 << 22):
                    size, lines = size + len(block), lines + max(block.count(b"\n"), block.count(b"\r"))
                    self.check_limit(size, MAX_BYTES, "bytes when unpacked")
                    self.check_limit(lines, MAX_LINES, "lines")
                file.seek(0)
                return file.read()
        except (OSError, EOFError, zlib.error) as error:
            raise self.error(getattr(error, "strerror", None) or f"damaged gzip data: {error}") from None

    def _archive_format(self) -> str:
        """Return the format of a zip archive, "xlsx" or "npz", from the names of its members."""
        self.format = "zip"
        with self.parsing(), zipfile.ZipFile(io.BytesIO(self.data)) as archive:
            members = archive.infolist()
        self.check_limit(sum(member.file_size for member in members), MAX_BYTES, "bytes when unpacked")
        if any(member.filename.startswith("xl/") for member in members):
            return "xlsx"
        if all(member.filename.endswith(".npy") for member in members):
            return "npz"
        raise self.error("this archive is neither xlsx nor npz; unpack it, or save the data as .csv")

    def _text_format(self) -> str:
        """Return the format that the start of the text shows, or else that of the file's suffix."""
        start = self.text[:200_000]
        for name, pattern in TEXT_FORMATS.items():
            if re.search(pattern, start, re.I | re.M):
                return name
        by_suffix = (FORMATS_BY_SUFFIX.get(suffix.lower()) for suffix in self.path.suffixes[-2:])
        return next(filter(None, by_suffix), "text")

    def _decode(self) -> str:
        """Return the content as text, with Unix line endings and without a byte-order mark."""
        encoding = self.encoding or self._detect_encoding()
        try:
            text = self.data.decode(encoding or "utf-8")
        except LookupError:
            raise self.error(f"unknown encoding {encoding!r}") from None
        except UnicodeDecodeError as error:
            text = self._decode_windows_1252(encoding, self.data.count(b"\n", 0, error.start) + 1)
        text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            raise self.error("this is not a text file, nor a format that matr reads")
        if not text or text.isspace():
            raise self.error("the file is empty")
        return text

    def _detect_encoding(self) -> str | None:
        """Return the encoding if an XML declaration, a byte-order mark or a pattern of zeros shows it."""
        head = self.data[:400]
        if declared := re.match(rb"<\?xml[^>]*encoding=[\"']([\w.-]+)", head):
            return declared[1].decode()
        for signature, name in BYTE_ORDER_MARKS.items():
            if head.startswith(signature):
                return name
        # In UTF-16, the high byte of a Latin letter is zero and the low byte is not.
        for high, low, name in (head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be"):
            if 2 * high.count(0) > len(high) and 0 not in low:
                return name
        return None

    def _decode_windows_1252(self, tried: str | None, line: int) -> str:
        """Decode text that is not UTF-8 as Windows-1252, or raise an error if that is implausible.

        `tried` is the stated encoding that failed, if any, and `line` is the line on which decoding failed.
        """
        if not tried and b"\0" in self.data:
            raise self.error("this is not a text file, nor a format that matr reads")
        # In UTF-8, most accented Latin letters start with the byte C3, so this file mixes two encodings.
        if not tried and not self.data.decode("utf-8", "ignore").isascii() and b"\xc3" in self.data:
            raise self.error("this line is not UTF-8, unlike others; correct it, or pass --encoding", line)
        # Western European text seldom has three non-ASCII bytes in a row, or any of these control and
        # symbol bytes, so they point to another encoding.
        if tried or re.search(rb"[\x80-\xff]{3}|[\x81\x83\x86-\x89\x8b\x8d\x8f\x90\x9d]", self.data):
            raise self.error(f"this is not {tried or 'UTF-8'} text; name its encoding with --encoding", line)
        self.warnings.append(
            f"line {line} is not UTF-8, so Windows-1252 was assumed; if names look wrong, pass --encoding"
        )
        return self.data.decode("cp1252")
