function spectrum = one_spectrum(spectrum)
%ONE_SPECTRUM Refuses what the library would take for a batch.
if ~isstruct(spectrum) || ~isscalar(spectrum)
    error('nft:badInput', 'The spectrum must be one struct. Of a struct array, take one element at a time.');
end
end
