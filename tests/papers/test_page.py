"""docs/papers.md against the models and the program."""

import re

import pytest

from program import ROOT, read_yaml

PAGE = (ROOT / "docs" / "papers.md").read_text(encoding="utf-8")
TABLES = dict(re.findall(r"<!-- table (\w+) -->(.*?)<!-- end -->", PAGE, re.DOTALL))


@pytest.mark.parametrize("model", sorted(it.stem for it in (ROOT / "jobs/models").glob("*.yaml")))
def test_table_lists_every_claim_and_its_witnesses_replay(episweep, jobs, model):
    rows = re.findall(r"^\| `(\S+)` \|(.*)$", TABLES[model], re.MULTILINE)
    claims = read_yaml(jobs / "models" / f"{model}.yaml")["claims"]
    assert {claim for claim, _ in rows} == set(claims)
    for claim, cells in rows:
        if "refuted" in cells:
            command = re.search(r"`episweep (inspect .*?)`", cells)[1].split()
            assert episweep.json(*command, cwd=ROOT)["claims"][claim] == "counterexample", claim
