"""Text reads the same however it was saved, and a guessed encoding is never silent."""

import pytest

from milkrun_core.files.text import decode, read_text
from milkrun_core.model.errors import InputError
from tests.files.samples import written

TEXT = "id;name\n1;Café Müller\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_unicode_is_read_without_a_note(encoding, end):
    assert decode(TEXT.replace("\n", end).encode(encoding)) == (TEXT, [])


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", TEXT),
        ("cp1252", "1;Straße 5;São João;Ærø;Créée;15 m³;5 €\n"),
        ("cp1250", "1;Łódź, ulica Długa\n2;Białystok, Świętojańska\n3;Wrocław, Książęca\n"),
        ("cp1252", "1;À bientôt;£5;Ølstykke;L\u2019Haÿ;Nº 5\n"),
        ("cp1252", "ÉCOLE;ÜBER\n"),
        ("cp1250", "Plzeň;Děčín;Dvořák"),
        ("cp1251", "Склад"),
        ("cp1253", "Αθήνα"),
        ("cp1254", "Şişli;Kad\u0131köy"),
        ("cp1255", "תל אביב;ירושלים;חיפה"),
        ("cp1256", "القاهرة"),
        ("gb18030", "北京市朝阳区;配送中心"),
        ("cp932", "東京都;港区;配送センター"),
        ("cp949", "서울특별시;강남구;배송"),
        ("cp950", "台北市;信義區"),
        ("mac_roman", TEXT),
        ("cp850", TEXT),
        ("cp1251", "1;Москва, улица Ленина\n2;Магазин продуктов на площади\n"),
        ("cp1253", "1;Φαρμακείο στην Αθήνα\n2;Οδός Πανεπιστημίου, Θεσσαλονίκη\n"),
    ],
)
def test_a_code_page_is_found_and_named(encoding, text):
    read, (note,) = decode(text.encode(encoding), "orders.csv")
    assert read == text
    assert encoding in note and "orders.csv" in note


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"), (b"\xff\xfea\0b", "cut off")],
)
def test_what_is_not_text_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        decode(content)


def test_a_stray_byte_does_not_spoil_the_rest_of_utf_8():
    text, (note,) = decode("Nörä;Müller;".encode() + b"Zo\xeb")
    assert text == "Nörä;Müller;Zoë" and "'Zoë'" in note


def test_a_missing_file_suggests_its_neighbour_and_a_folder_is_named(tmp_path):
    written(tmp_path, "monday.yaml", "")
    with pytest.raises(InputError, match=r"no such file.*'monday.yaml'"):
        read_text(tmp_path / "monday.yml")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)
