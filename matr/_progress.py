"""The progress bar of long work."""

from tqdm import tqdm


def progress(total: int | None, name: str, verbose: bool) -> tqdm:
    return tqdm(total=total, desc=name, unit="fit", leave=False, disable=not verbose)
