function spectrum = nft_forward_periodic(q, t, varargin)
%NFT_FORWARD_PERIODIC The nonlinear Fourier spectrum of a periodic signal.
%   S = nft_forward_periodic(Q, T) transforms one period, without its end, at the evenly spaced times T. S has the fields period,
%   main, multiplicities, kinds, auxiliary, cutStarts, cutEnds, cutPhases and diagnostics, among others. nft_evolve and nft_inverse
%   take it as they take any spectrum.
%
%   S = nft_forward_periodic(Q, T, NAME, VALUE, ...) takes the options tolerance, defocusing and threads of nft_forward, and
%     phaseShift      theta in q(t + L) = q(t) exp(i theta); 0
%     phases          false leaves out the cuts and phases, which cost far more than the points
%     pointsPerSpine  how many points of each spine to give in S.spines; 0
%     discriminantAt  the values of lambda at which to give S.discriminant
narginchk(2, Inf);
spectrum = call('forward', waveform_of(q, t), options_of([{'periodic', true}, varargin]));
warn_of({spectrum});
end
