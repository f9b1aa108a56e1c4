"""YAML files as people save them, from the bytes up."""

import json
from contextlib import suppress
from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from grasptree.common.errors import InputError
from grasptree.common.text import printable
from grasptree.config import yaml_source
from grasptree.config.yaml_source import compose, compose_text, construct, repeated_keys


def parse(text):
    return construct("f", compose_text(text, "f"))


@pytest.fixture(params=["libyaml", "python"])
def _either_parser(request, monkeypatch):
    if request.param == "python":
        monkeypatch.setattr(yaml_source, "_Parser", yaml.SafeLoader)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_encoding_and_line_end_gives_the_same_data(tmp_path, encoding, line_end):
    path = tmp_path / "é 1.YML"
    path.write_bytes("name: Grüße 手 🦾\ntext: |\n  a\n  b\n".replace("\n", line_end).encode(encoding))
    assert construct(path, compose(path)) == {"name": "Grüße 手 🦾", "text": "a\nb\n"}


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_without_a_mark_may_start_in_any_script(tmp_path, encoding):
    (path := tmp_path / "a.yaml").write_bytes("имя: 1\n".encode(encoding))
    assert construct(path, compose(path)) == {"имя": 1}


@pytest.mark.usefixtures("_either_parser")
def test_scalars_mean_what_people_mean():
    text = "[1e-3, -2.E2, .5, 010, on, no, Yes, true, ~, 2026-01-02, 1:30, '1', !!str 2, .nan, 0x1F]"
    expected = [
        0.001,
        -200.0,
        0.5,
        10,
        "on",
        "no",
        "Yes",
        True,
        None,
        "2026-01-02",
        "1:30",
        "1",
        "2",
        ".nan",
        "0x1F",
    ]
    assert repr(parse(text)) == repr(expected)


def test_own_keys_win_over_merged_ones_and_earlier_merges_over_later():
    root = compose_text("[&a {x: 1, y: 1}, &b {y: 2, z: 2}, {x: 3, <<: [*a, *b]}]", "f")
    assert construct("f", root)[2] == {"x": 3, "y": 1, "z": 2}
    assert list(repeated_keys(root)) == []


def test_a_repeated_key_is_found_however_it_is_spelled():
    root = compose_text("a: 1\nb:\n  1: x\n  01: y\n'a': 2", "f")
    assert sorted(key.start_mark.line + 1 for key in repeated_keys(root)) == [4, 5]


@pytest.mark.usefixtures("_either_parser")
@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("a:\n\tb: 1", "f:2:1: a tab cannot indent"),
        ("a:\n  b: 1\n\tc: 2", "f:3:1: a tab cannot indent"),
        ("a: Note: this", "f:1:8: a colon cannot stand here"),
        ("a: [1,\nb: 2\n", "that starts on line 1"),
        ("# only this\n", "f:1:1: there is nothing but comments"),
        ("a: 1\n---\nb: 2", "f:3:1: a second document"),
        ("a: &x [*x]", "f:1:8: *x needs a finished &x"),
        ("a: !!python/name:os.system", "f:1:4: the tag !!python/name:os.system is not allowed"),
        ("a: !!int x", "f:1:4: the value does not fit"),
        ("a: 1e999", "f:1:4: the number is too large"),
        ("a: {{b}}", "f:1:5: a key must be a name"),
        ("<<: 1", "f:1:5: << merges mappings only"),
        ("a: 1\nb: \x07", "f:2:4: the character U+0007 is not text"),
        ("- " * 400 + "a", "nested too deeply"),
    ],
)
def test_a_bad_text_is_explained_with_its_line(text, complaint):
    with pytest.raises(InputError) as error:
        parse(text)
    assert complaint in str(error.value)


def test_a_file_that_is_no_text_is_explained(tmp_path):
    (path := tmp_path / "a.yaml").write_bytes("a: 1\nb: Grüße".encode("latin-1"))
    for bad, complaint in (
        (path, r"a.yaml:2:1: .* save it as UTF-8"),
        (tmp_path, "is a directory"),
        (Path("\0"), "name"),
    ):
        with pytest.raises(InputError, match=complaint):
            compose(bad)


def test_printable_disarms_escape_codes():
    assert printable("é\x1b[2J\r\n") == "é\\x1b[2J\\r\n"


texts = st.text(st.characters(categories=["L", "N", "P", "Zs"]), max_size=8)
scalars = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | texts
data = st.recursive(scalars, lambda inner: st.lists(inner) | st.dictionaries(texts, inner), max_leaves=8)


@given(data)
def test_json_is_read_as_json_reads_it(value):
    assert parse(json.dumps([value], ensure_ascii=False)) == [value]


PIECES = [
    *"[]{}:,-?&*!|>'\"#%\t\n \\a1",
    ": ",
    "- ",
    "<<",
    "!!",
    "%ff",
    "---\n",
    "&a ",
    "*a",
    "\\ud800",
    "\u2028",
]


@settings(max_examples=300)
@given(
    st.binary(max_size=20) | st.lists(st.sampled_from(PIECES)).map(lambda pieces: "".join(pieces).encode())
)
def test_any_bytes_give_data_or_our_error(tmp_path_factory, content):
    (path := tmp_path_factory.getbasetemp() / "fuzz.yaml").write_bytes(content)
    with suppress(InputError):
        root = compose(path)
        list(repeated_keys(root))
        assert json.dumps(construct(path, root))
