"""Sends 16-QAM over an NFT link, and draws the received constellation in text."""

import numpy as np

import nft

SHADES = " .:*#"

result = nft.simulate({"frames": 100, "modem": {"launchPowerDbm": -10}, "receiver": {"detection": "matched"}}, save=True)
received = result["receivedSymbols"].ravel()

edge = 1.4 * abs(result["sentSymbols"].real).max()
counts, _, _ = np.histogram2d(-received.imag, received.real, bins=(25, 50), range=[(-edge, edge), (-edge, edge)])
for row in np.ceil((len(SHADES) - 1) * counts / counts.max()).astype(int):
    print("".join(SHADES[level] for level in row))
print(f"{received.size} symbols: BER {result['ber']:.1e}, EVM {result['evmDb']:.1f} dB")
