function [q, t] = nft_read_waveform(path, varargin)
%NFT_READ_WAVEFORM Reads a text, MATLAB, NumPy, SigMF, oscilloscope or raw file.
%   [Q, T] = nft_read_waveform(PATH, NAME, VALUE, ...) gives a column of samples for each polarization, and their times.
%   The options are the tool's flags in camel case, as in 'sampleRate', 80e9, 'columns', [2 3].
narginchk(1, Inf);
waveform = call('read_waveform', path, options_of(varargin));
warn_each('nft:file', waveform.notes);
q = waveform.q;
t = waveform.t;
end
