import json

from click.testing import CliRunner

from milkrun_core.cli.main import cli
from tests.plugin.installed import install, offering

NEEDY = """
class Needy(solver('needy')):
    '''Serves [/bold] nobody.

    More words.
    '''
    supports = frozenset({Feature.GROUPS})
    licence: str
    def missing(self):
        return "pip install 'acme[fast]'"

class Rude(solver('rude')):
    def missing(self):
        raise OSError('no disk')
"""


def listed(site, *arguments):
    install(site, "needy", NEEDY + offering("[Needy, Rude]"))
    install(site, "bad", "raise RuntimeError('[red]boom')")
    result = CliRunner().invoke(cli, ["plugins", *arguments], env={"COLUMNS": "80"})
    assert result.exit_code == 0
    return result.stdout


def test_json_describes_each_plugin_and_each_failure(site):
    listing = json.loads(listed(site, "--json"))
    by_name = {plugin["name"]: plugin for plugin in listing["plugins"]}
    assert by_name["needy"] == {
        "kind": "solver",
        "name": "needy",
        "owner": "acme-needy",
        "version": "2.5",
        "description": "Serves [/bold] nobody.",
        "features": ["groups"],
        "options": ["licence"],
        "missing": "pip install 'acme[fast]'",
    }
    assert "no disk" in by_name["rude"]["missing"]
    assert by_name["delay"]["options"] == ["vehicle", "drop", "visit", "tracking", "by", "before"]
    assert [(f["owner"], f["reason"]) for f in listing["failures"]] == [
        ("acme-bad", "RuntimeError: [red]boom (acme_bad.py, line 11)")
    ]


def test_the_table_shows_the_same_and_keeps_markup_as_text(site):
    shown = listed(site)
    assert "1 failed to load" in shown.splitlines()[0]
    for part in ("acme-needy 2.5", "[/bold]", "Features: groups", "acme[fast]", "acme-bad 2.5", "[red]boom"):
        assert part in shown
