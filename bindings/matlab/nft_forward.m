function spectrum = nft_forward(q, t, varargin)
%NFT_FORWARD The nonlinear Fourier spectrum of a pulse.
%   S = nft_forward(Q, T) transforms the samples Q, a vector or a column for each of two polarizations, at the evenly spaced
%   times T. S has the fields xi, a, b, eigenvalues, normingConstants, residues and diagnostics, among others.
%
%   S = nft_forward(Q, T, NAME, VALUE, ...) takes the options
%     xi          increasing values of xi; by default a grid that is fit for nft_inverse
%     tolerance   the largest acceptable error; 1e-9
%     part        'both', 'continuous' or 'discrete'
%     method      'auto', 'spps' or 'fast'
%     defocusing  true for kappa = -1
%     guesses     finds only the eigenvalues that these points lead to
%     box         finds only those within [least Re, largest Re, least Im, largest Im]
%     threads     the most threads to use; 0 for one per core
narginchk(2, Inf);
spectrum = call('forward', waveform_of(q, t), options_of(varargin));
warn_of({spectrum});
end
