"""OLA's responder tests, from a real olad on one machine against a node on another."""

import subprocess

import pytest

from tests.node.dmx_nodes import dmx_node
from tests.rig import responder_tests
from tests.rig.network import Lan
from tests.rig.olad import Olad


@pytest.mark.parametrize("pixels", [30, 600], ids=["one universe", "four universes"])
def test_olas_responder_tests(pi, tmp_path, pixels):
    if not responder_tests.FOLDER.is_dir():
        pytest.skip("needs OLA's responder tests: run scripts/rdm-tests")
    with Lan() as lan, dmx_node(tmp_path, pixels, protocols=["artnet"], rdm=True):
        host = lan.add_host()
        with Olad({}, {"artnet": [1]}, address=host.address, prefix=host.prefix) as olad:
            olad.start()
            discover = [*host.prefix, "ola_rdm_discover", "--full", "--universe", "1"]
            (uid,) = subprocess.check_output(discover, text=True, timeout=60).split()
            result = responder_tests.run(uid, 1, host.prefix)
    assert result.passed == result.run > 300, result.log
    # The one remark is on olad: Art-Net has tables in place of discovery messages.
    assert result.remarks == ["RDM Controller does not support DISCOVERY commands"]
