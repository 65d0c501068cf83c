function [q, diagnostics] = nft_inverse(spectrum, t, varargin)
%NFT_INVERSE The pulse that has a spectrum.
%   [Q, DIAGNOSTICS] = nft_inverse(S, T) gives a column for each polarization, at the evenly spaced times T. S comes from
%   nft_forward, or is a struct with xi and b or reflection, with eigenvalues and normingConstants or residues, or with both.
%   A periodic S comes from nft_forward_periodic, or has period with harmonics and amplitudes, or with cutStarts, cutEnds and cutPhases.
%
%   The options tolerance, method and threads are those of nft_forward.
%
%   Example:
%     q = nft_inverse(struct('eigenvalues', 0.5i, 'normingConstants', -1), linspace(-32, 32, 1024));
narginchk(2, Inf);
pulse = call('inverse', one_spectrum(spectrum), options_of([{'t', t}, varargin]));
warn_of({pulse});
q = pulse.q;
diagnostics = pulse.diagnostics;
end
