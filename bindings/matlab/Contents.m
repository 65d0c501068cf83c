% Nft: nonlinear Fourier transforms and optical fiber links.
%
% Transforms, for i q_Z + q_tt + 2 kappa |q|^2 q = 0 in normalized units
%   nft_forward       - The spectrum of a pulse.
%   nft_forward_many  - The spectra of many pulses, on all cores.
%   nft_inverse       - The pulse that has a spectrum.
%   nft_evolve        - A spectrum farther down the fiber.
%   nft_propagate     - A pulse farther down the fiber.
%
% Periodic signals, whose spectra nft_evolve and nft_inverse take too
%   nft_forward_periodic - The spectrum of one period.
%   nft_breathers        - Breathers on a plane wave.
%
% Files
%   nft_read_waveform, nft_write_waveform, nft_read_spectrum, nft_write_spectrum
%
% Links
%   nft_simulate      - Runs a link.
%   nft_process       - Decodes a capture.
%
% Setup
%   nft_build         - Compiles the gateway to the native library.
%
% Options follow the other arguments, as name-value pairs or as one struct. Bad input is the error nft:badInput.
% A result meets its tolerance, or comes with a warning such as nft:truncated.
