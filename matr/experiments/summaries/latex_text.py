"""Escaping any text for LaTeX without packages, and estimating its printed width."""

import re
import unicodedata

# fmt: off
_ESCAPES = {
    "&": r"\&", "%": r"\%", "$": r"\$", "#": r"\#", "_": r"\_", "{": r"\{", "}": r"\}",
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}",
    '"': r"\texttt{\char34}", "`": r"\`{}", "[": "{[}", "]": "{]}", "*": "{*}",
    "–": r"\textendash{}", "—": r"\textemdash{}", "…": r"\ldots{}",
    "‘": "{`}", "’": "{'}", "“": "{``}", "”": "{''}",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}",
    "œ": r"\oe{}", "Œ": r"\OE{}", "ł": r"\l{}", "Ł": r"\L{}",
}
_MATH = {
    "†": r"^\dagger", "°": r"^\circ", "²": "^2", "³": "^3", "−": "-", "×": r"\times", "·": r"\cdot",
    "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "≈": r"\approx", "±": r"\pm", "∞": r"\infty",
    "√": r"\surd", "→": r"\to", "∈": r"\in", "ℓ": r"\ell", "‖": r"\|", "µ": r"\mu", "λ": r"\lambda",
    "Λ": r"\Lambda", "‡": r"^\ddagger",
}
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c",
}
# fmt: on
# For these Greek letters, the last word of the Unicode name is also the LaTeX command.
_MATH |= {char: "\\" + unicodedata.name(char).split()[-1].lower() for char in "αβγδεζηθικμνξπρστυφχψω"}
_MATH |= {char: "\\" + unicodedata.name(char).split()[-1].title() for char in "ΓΔΘΞΠΣΥΦΨΩ"}
_ESCAPES |= {char: f"${code}$" for char, code in _MATH.items()}


_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
# Mathematics, a command with its arguments, a group that starts with a command, a tie, or a dash.
_LATEX = re.compile(
    rf"\$(?:\\.|[^$\\])+\$|\\\(.+?\\\)|\\(?:[A-Za-z]+\*?|.)(?:(?:\[[^]]*\])*{_GROUP})*|(?=\{{\\){_GROUP}|~|-{{2,3}}"
)
# Lone surrogates are in no valid text, so they can stand for LaTeX while a table is laid out and escaped.
_FIRST_PLACEHOLDER, _FILLER = 0xD800, "\udfff"


class Verbatim:
    """Hides the LaTeX in texts from `escape`, behind placeholders of about its printed width."""

    def __init__(self) -> None:
        self._placeholders: dict[str, str] = {}

    def hide(self, text: str) -> str:
        return _LATEX.sub(lambda found: self._placeholder(found[0]), text)

    def restore(self, latex: str) -> str:
        originals = {ord(placeholder): code for code, placeholder in self._placeholders.items()}
        return latex.translate(originals | {ord(_FILLER): ""})

    def _placeholder(self, code: str) -> str:
        printed = re.sub(r"[${}^_ ]", "", re.sub(r"\\[A-Za-z]+", "M", code))
        placeholder = self._placeholders.setdefault(code, chr(_FIRST_PLACEHOLDER + len(self._placeholders)))
        return placeholder + _FILLER * int(width(printed) / width(_FILLER))


def escape(text: str) -> str:
    """Return `text` as LaTeX. A character that LaTeX's standard fonts lack is shown as in [U+4E2D]."""
    text = unicodedata.normalize("NFC", text)
    # Two hyphens or apostrophes side by side would be joined into a dash or a quote.
    pieces = re.split(r"(?<=-)(?=-)|(?<=')(?=')", text)
    return "{}".join("".join(map(_escape_character, piece)) for piece in pieces)


def _escape_character(char: str) -> str:
    if char in _ESCAPES:
        return _ESCAPES[char]
    if " " <= char <= "~" or unicodedata.category(char) == "Cs":
        return char
    decomposed = unicodedata.normalize("NFD", char)
    if decomposed[0].isascii() and decomposed[1:] in _ACCENTS:
        return f"\\{_ACCENTS[decomposed[1:]]}{{{decomposed[0]}}}"
    return f"{{[}}U+{ord(char):04X}{{]}}"


def width(text: str) -> float:
    """Return an upper bound on the width of `text`, in points, in 10-point Computer Modern."""
    return sum(map(_character_width, unicodedata.normalize("NFC", text)))


def _character_width(char: str) -> float:
    if not char.isascii():
        return 56.0 if "U+" in _escape_character(char) else 13.4
    narrow_and_wide = ("il.,:;!'|[]", 2.8), (" -fj", 3.4), ("rst()I", 4.0), ("w+=<>&", 7.8), ("mMW@%#", 10.3)
    for characters, points in narrow_and_wide:
        if char in characters:
            return points
    if char.isdigit():
        return 5.0
    return 7.9 if char.isupper() else 5.6
