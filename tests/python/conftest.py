"""The tests run on the installed wheel. NFT_TEST_REFERENCES names the folder that .ci/bindings has filled with the .NET tool's results."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def references():
    if "NFT_TEST_REFERENCES" not in os.environ:
        pytest.skip("needs the results of the .NET tool")
    return Path(os.environ["NFT_TEST_REFERENCES"])


@pytest.fixture(scope="session")
def repository():
    return Path(__file__).resolve().parents[2]
