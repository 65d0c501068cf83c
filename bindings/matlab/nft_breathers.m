function [q, diagnostics] = nft_breathers(breathers, t, varargin)
%NFT_BREATHERS Breathers on the focusing plane wave A exp(2i A^2 Z).
%   [Q, DIAGNOSTICS] = nft_breathers(POINTS, T) gives the breathers of some values of lambda above the real axis, for A = 1, at
%   the evenly spaced times T. A point that is listed n times has the order n. In place of POINTS, a struct may give points,
%   amplitude, and peakTimes and peakDistances: where each would peak, were it alone.
%
%   The options are distance (Z; 0), and tolerance and threads as in nft_forward.
%
%   Example, the rogue wave of second order:
%     q = nft_breathers([1i, 1i], linspace(-5, 5, 201));
narginchk(2, Inf);
if ~isstruct(breathers)
    breathers = struct('points', {breathers});
end
wave = call('breathers', one_spectrum(breathers), options_of([{'t', t}, varargin]));
warn_of({wave});
q = wave.q;
diagnostics = wave.diagnostics;
end
