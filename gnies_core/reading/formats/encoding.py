"""The character encoding of a text file."""

import codecs
import re

from gnies_core.errors import DataError
from gnies_core.reading.formats.sources import Source
from gnies_core.reading.remarks import NoTable, Remarks
from gnies_core.wording import quote

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Windows Western",
    "mac_roman": "Mac Roman",
    "cp1250": "Windows Central European",
    "cp1251": "Windows Cyrillic",
    "cp1253": "Windows Greek",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB)",
    "cp950": "Chinese (Big5)",
    "cp949": "Korean",
}
STRAY_BYTES = "gnies-stray-bytes"  # an error handler: what does not decode is read as cp1252
codecs.register_error(
    STRAY_BYTES,
    lambda error: (error.object[error.start : error.end].decode("cp1252", "replace"), error.end),  # type: ignore[attr-defined, union-attr]
)

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LIKELY_CHARACTERS = {
    "cp1252": "äöüßéèêëàâáãåæçíîïìñóôõòøúùûµ°±²³×–‰€®™’",
    "mac_roman": "äöüßéèêëàâáãåæçíîïìñóôõòøúùûµ°±–‰®™≤≥",
    "cp1250": "äöüßéáíóúýčćďěęąłńňőřśšťůűźżžăşţµ°±×–",
}
_FOREIGN_WORD = re.compile(rb"[A-Za-z0-9]{0,20}(?:[\x80-\xff][0-9@-~]{0,20}){1,40}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_ENOUGH_WORDS = 2000


def detect_encoding(source: Source, remarks: Remarks) -> str:
    head = source.head(4096)
    encoding = _declared(head)
    _require_text(head.decode(encoding or "latin-1", "replace"))
    if encoding:
        if encoding != "utf-8":
            remarks.note(f"The text is in {encoding[:6].upper()}.")
        return encoding
    words = _foreign_words(source)
    broken = [word for word in words if not _decodes(word, "utf-8")]
    if not broken:
        return "utf-8"
    ranked = _rank_code_pages(broken, old_mac=b"\r" in head and b"\n" not in head)
    if len(broken) * 2 <= len(words):
        ranked.insert(0, "utf-8")
    readings = {page: broken[0].decode(page, STRAY_BYTES) for page in ranked[:4]}
    remarks.ask(
        f"The file does not say how its letters are encoded. It was read as "
        f"{ENCODINGS[ranked[0]]}, which gives {quote(readings[ranked[0]])}.",
        {
            f"{quote(word)} ({ENCODINGS[page]})": {"encoding": page}
            for page, word in readings.items()
        },
    )
    return ranked[0]


def _declared(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero beside every digit and Latin letter.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 10 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _require_text(head: str) -> None:
    if not head:
        raise NoTable("The file is empty. Export it again.")
    if head.startswith("%PDF") or len(_CONTROL.findall(head)) > max(2, len(head) / 25):
        raise DataError(
            "This is not a kind of file that can be read. Export the data as "
            "CSV, Excel, FCS or Parquet, and unpack archives other than zip."
        )
    if re.match(
        r"\W*<(\?xml|!doctype|html|table[^,;\t]*<)|\s*(\[\s*)?\{\s*\"", head, re.IGNORECASE
    ):
        raise NoTable(
            "This is a web page, XML or JSON, not a table. Open it in a spreadsheet program "
            "and save it as xlsx or CSV."
        )


def _foreign_words(source: Source) -> list[bytes]:
    """Different words with bytes outside ASCII, from anywhere in the file."""
    words: dict[bytes, None] = {}
    with source.open() as stream:
        while len(words) < _ENOUGH_WORDS and (block := stream.read(1 << 16)):
            if not block.isascii():
                block += stream.readline(1 << 16)  # so as not to stop inside a character
                words.update(dict.fromkeys(_FOREIGN_WORD.findall(block)))
    return list(words)


def _decodes(word: bytes, encoding: str) -> bool:
    try:
        codecs.getincrementaldecoder(encoding)().decode(word + b" " * (len(word) < 40))
    except UnicodeDecodeError:
        return False
    return True


def _rank_code_pages(words: list[bytes], old_mac: bool) -> list[str]:
    sample = b" ".join(words[:200])
    latin = sorted(_LIKELY_CHARACTERS, key=lambda page: not (old_mac and page == "mac_roman"))
    latin.sort(key=lambda page: -_likelihood(sample, page))
    runs = re.findall(rb"[\x80-\xff]{4,}|(?:[\x81-\x9f][@-\xfc]){3,}", sample)
    if not runs:
        return latin
    # Whole words outside ASCII are another script. A statistical guess is of use only there:
    # on a few accented letters it picks code pages at random.
    from charset_normalizer import from_bytes

    others = [page for page in ENCODINGS if page not in latin and not page.startswith("utf")]
    return [match.encoding for match in from_bytes(sample, cp_isolation=others)][:3] + latin


def _likelihood(sample: bytes, page: str) -> int:
    """Usual letters and signs count for a code page; a capital inside a word or number does not."""
    text, likely = sample.decode(page, "replace"), _LIKELY_CHARACTERS[page] + "\u00a0"
    return sum(
        char.lower() in likely and not (char.isupper() and (before.islower() or before.isdigit()))
        for before, char in zip(" " + text, text, strict=False)
    )
