function evolved = nft_evolve(spectrum, distance)
%NFT_EVOLVE A spectrum farther down the fiber.
%   S = nft_evolve(S, Z) multiplies b, the norming constants and the residues by exp(4i lambda^2 Z). The result remembers the
%   normalized distance Z, so nft_inverse finds the pulse wherever it has gone. Of a periodic spectrum, the phases move.
narginchk(2, 2);
evolved = call('evolve', one_spectrum(spectrum), options_of({'distance', distance}));
warn_of({evolved}, spectrum);
end
