"""Writes WordNet's 82,115 nouns as a list of child and parent, from Debian's wordnet-base.

python3 benches/wordnet.py nouns.tsv
"""

import sys
from collections.abc import Iterator
from pathlib import Path

WORDNET = Path("/usr/share/wordnet")


def records(name: str) -> Iterator[list[str]]:
    """The fields of each line below the licence, which is indented."""
    for line in (WORDNET / name).read_text().splitlines():
        if not line.startswith(" "):
            yield line.partition(" | ")[0].split()


def write_nouns(path: Path) -> None:
    """Names each sense by its first word and that word's sense number, as in dog.n.01."""
    senses = {fields[0]: fields[-int(fields[2]) :] for fields in records("index.noun")}
    names, edges = {}, []
    for fields in records("data.noun"):
        offset, word = fields[0], fields[4].lower()
        names[offset] = f"{word}.n.{senses[word].index(offset) + 1:02}"
        edges += [(offset, fields[at + 1]) for at, mark in enumerate(fields) if mark in ("@", "@i")]
    rows = (f"{names[child]}\t{names[parent]}\n" for child, parent in edges)
    path.write_text("child\tparent\n" + "".join(rows))


if __name__ == "__main__":
    write_nouns(Path(sys.argv[1]))
