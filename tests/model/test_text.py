import pytest

from fem.errors import InputError
from fem.text import decode_file, read_text

TEXT = 'title = "Remblai d\'été, 30°"\nqw = "20 m³/yr"\n'


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "file.txt").write_bytes(data)
        return tmp_path / "file.txt"

    return save


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(saved, encoding, line_end):
    decoded = decode_file(saved(TEXT.replace("\n", line_end).encode(encoding)))
    assert (decoded.text, decoded.encoding) == (TEXT, encoding)
    assert decoded.guessed == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Насыпь на слабом основании", "cp1251"),
        ("Επίχωμα σε μαλακή άργιλο", "cp1253"),
        ("軟弱地盤上の試験盛土", "cp932"),
        ("软土地基上的试验路堤", "cp936"),
        ("연약지반 시험 성토", "cp949"),
        ("คันดินทดสอบบนดินเหนียวอ่อน", "cp874"),
        ("Größe der Schüttung", "cp1252"),
    ],
)
def test_code_pages(saved, title, encoding):
    text = f'title = "{title}"\n' + "depth = 12\n" * 100
    assert read_text(saved(text.encode(encoding))) == text


def test_the_code_page_of_the_machine_comes_first(saved, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1250")
    assert read_text(saved("Łódź".encode("cp1250"))) == "Łódź"


def test_a_named_encoding_is_used(saved):
    decoded = decode_file(saved("Łódź".encode("cp1250")), "cp1250")
    assert (decoded.text, decoded.guessed) == ("Łódź", False)


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (b"PK\x03\x04\x14\x00" + b"x" * 100, {}, "not a text file"),
        (b"\xff\xfea", {}, "cannot be read as utf-16"),
        ("été ³\n".encode() + b"\xe9", {}, "line 2: cannot be read as utf-8"),
        (b"abc", {"encoding": "no-such"}, "cannot be read as no-such"),
        (b"x" * 11, {"max_bytes": 10}, "larger than the limit"),
    ],
)
def test_refusals(saved, data, options, cause):
    with pytest.raises(InputError, match=cause):
        decode_file(saved(data), **options)


@pytest.mark.parametrize("name", ["absent.toml", "."])
def test_what_cannot_be_opened(tmp_path, name):
    with pytest.raises(InputError, match="cannot be opened"):
        read_text(tmp_path / name)
