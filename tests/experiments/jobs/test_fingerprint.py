from matr.experiments.jobs import fingerprint


def test_the_readers_count_only_where_the_users_code_could_hand_over_a_graph(lab, monkeypatch):
    lab.write("own.py", "def make():\n    pass")
    monkeypatch.syspath_prepend(lab.path)
    monkeypatch.setattr(fingerprint, "digest", lambda hashes: hashes[0])
    method = {"_target_": "matr.clusterers.Leiden"}
    ours, theirs = (
        fingerprint.job_source_hash({"_target_": data}, method)
        for data in ("matr.datasets.make_sbm", "own.make")
    )
    assert "matr._networks" in ours and not any(module.startswith("matr.io") for module in ours)
    assert "matr.io._objects" in theirs
