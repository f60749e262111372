"""Puts the public benchmark sets in place, each with its `reference.csv` of best-known costs.

    python benchmarks/fetch.py [SET ...] [--into FOLDER] [--from FOLDER]

The sets go into MILKRUN_DATA, or else into `data`. Each file is kept only if it has the checksum in
`sets.yaml`. With `--from`, the files are looked for anywhere under that folder, and nothing is downloaded.
The exit status is 1 if a file is still missing.
"""

import argparse
import hashlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

import httpx
import yaml

SETS = Path(__file__).with_name("sets.yaml")
GITHUB = "https://raw.githubusercontent.com"
MOST_BYTES = 20_000_000


def checksum(content: bytes) -> str:
    """Return the SHA-256 of a file's words, so that line ends and tabs do not matter."""
    return hashlib.sha256(b" ".join(content.split())).hexdigest()


def downloads(source: dict, name: str, web: httpx.Client) -> Iterator[tuple[str, bytes | None]]:
    """Yield the file at its pinned commit, and then on the main branch, each with where it came from."""
    for commit in filter(None, (source.get("commit"), "HEAD")) if "repository" in source else ():
        url = f"/{source['repository']}/{commit}/{source['folder']}/{name}"
        try:
            with web.stream("GET", url) as response:
                content = bytearray()
                for chunk in response.raise_for_status().iter_bytes():
                    content += chunk
                    if len(content) > MOST_BYTES:
                        break
            yield str(response.url), bytes(content)
        except httpx.HTTPError as error:
            yield f"{web.base_url}{url} ({str(error).splitlines()[0] if str(error) else repr(error)})", None


def place(name: str, source: dict, folder: Path, copies: list[Path] | None, web: httpx.Client) -> bool:
    """Put one file into its folder, and return whether that worked."""
    wanted, target, tried = source["files"][name][1], folder / Path(name).name, []
    if target.is_file():
        if checksum(target.read_bytes()) != wanted:
            print(f"{target} has another checksum. Remove it, and run this again.", file=sys.stderr)
            return False
        return True
    own = ((str(path), path.read_bytes()) for path in copies or () if path.name == target.name)
    for origin, content in downloads(source, name, web) if copies is None else own:
        if content is not None and checksum(content) == wanted:
            folder.mkdir(parents=True, exist_ok=True)
            target.with_suffix(".part").write_bytes(content)
            target.with_suffix(".part").replace(target)
            return True
        tried.append(origin if content is None else f"{origin} has another checksum")
    advice = "; ".join(tried) or f"get it from {source['credit']}, and name its folder with --from"
    print(f"{folder.name}/{target.name} is missing: {advice}", file=sys.stderr)
    return False


def main(arguments: list[str] | None = None) -> int:
    sets = yaml.safe_load(SETS.read_text(encoding="utf-8"))
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="SET", help=f"any of: {', '.join(sets)}")
    parser.add_argument("--into", type=Path, default=Path(os.environ.get("MILKRUN_DATA") or "data"))
    parser.add_argument("--from", dest="copies", type=Path, metavar="FOLDER")
    parser.add_argument("--mirror", default=GITHUB, metavar="URL", help="serves what GitHub's raw files do")
    given = parser.parse_args(arguments)
    if unknown := [name for name in given.names if name not in sets]:
        parser.error(f"there is no set {unknown[0]!r}. Known: {', '.join(sets)}")
    if given.copies and not given.copies.is_dir():
        parser.error(f"{given.copies} is not a folder")
    copies = [path for path in sorted(given.copies.rglob("*")) if path.is_file()] if given.copies else None
    # Unless they are named, the sets without an address are wanted only where there is a folder to search.
    names = given.names or [name for name in sets if copies is not None or "repository" in sets[name]]
    complete = True
    with httpx.Client(base_url=given.mirror, timeout=30, follow_redirects=True) as web:
        for name in names:
            source, folder = sets[name], given.into / name
            found = [file for file in source["files"] if place(file, source, folder, copies, web)]
            costs = [f"{Path(file).stem},{cost}\n" for file, (cost, _) in source["files"].items()]
            if found and not (folder / "reference.csv").exists():
                (folder / "reference.csv").write_text("".join(["instance,cost\n", *costs]))
            print(f"{name}: {len(found)} of {len(source['files'])} files, from {source['credit']}")
            complete &= len(found) == len(source["files"])
    if others := [name for name in sets if name not in names and not given.names]:
        print(f"These sets have no address, and need --from: {', '.join(others)}")
    print(f"The configs find them with MILKRUN_DATA={given.into.resolve()}")
    return 0 if complete else 1


if __name__ == "__main__":
    sys.exit(main())
