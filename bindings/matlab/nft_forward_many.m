function spectra = nft_forward_many(pulses, t, varargin)
%NFT_FORWARD_MANY The spectra of many pulses, on all cores.
%   S = nft_forward_many(PULSES, T, ...) gives a struct array, with the options of nft_forward. PULSES is a matrix with a pulse in
%   each column, an n-by-2-by-m array for two polarizations, or a cell array.
%
%   One warning is issued for each cause, and each spectrum keeps its own in diagnostics.warnings.
narginchk(2, Inf);
if ~iscell(pulses)
    pulses = num2cell(pulses, 1:min(ndims(pulses) - 1, 2));
end
spectra = call('forward', cellfun(@(q) waveform_of(q, t), pulses(:), 'UniformOutput', false), options_of(varargin));
failed = find(cellfun(@(spectrum) isfield(spectrum, 'error'), spectra), 1);
if ~isempty(failed)
    raise('nft:badInput', sprintf('Pulse %d: %s', failed, spectra{failed}.error));
end
warn_of(spectra);
spectra = [spectra{:}];
end
