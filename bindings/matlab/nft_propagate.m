function [far, diagnostics] = nft_propagate(q, t, distance, varargin)
%NFT_PROPAGATE A pulse farther down the fiber, by the split-step method.
%   [FAR, DIAGNOSTICS] = nft_propagate(Q, T, Z) gives the samples after the normalized distance Z, in the shape of Q.
%
%   nft_propagate(Q, T, Z, NAME, VALUE, ...) takes the options
%     tolerance             the largest acceptable error of a sample; 1e-7
%     defocusing            true for kappa = -1
%     loss                  alpha, so that the power falls as exp(-alpha Z)
%     thirdOrderDispersion  -beta3 / (3 beta2 Ts)
%     periodic              true if Q is one period, without its end, of a repeating signal
narginchk(3, Inf);
pulse = call('propagate', waveform_of(q, t), options_of([{'distance', distance}, varargin]));
warn_of({pulse});
far = reshape(pulse.q, size(q));
diagnostics = pulse.diagnostics;
end
