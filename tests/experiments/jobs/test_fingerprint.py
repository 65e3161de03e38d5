"""Which of matr's modules go into the hash of the code that a run depends on."""

from matr.experiments.jobs import fingerprint


def test_matr_io_is_hashed_only_if_the_users_code_could_return_a_graph_object(lab, monkeypatch):
    lab.write("own.py", "def make():\n    pass")
    monkeypatch.syspath_prepend(lab.path)
    method = {"_target_": "matr.clusterers.Leiden"}
    with_matr_data, with_user_data = (
        fingerprint.run_source_files({"_target_": data}, method)
        for data in ("matr.datasets.make_sbm", "own.make")
    )
    assert "matr/clusterers/_networks.py" in with_matr_data
    assert not any(file.startswith("matr/io") for file in with_matr_data)
    assert "matr/io/_objects.py" in with_user_data
