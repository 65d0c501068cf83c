function result = nft_simulate(config, varargin)
%NFT_SIMULATE Runs a link.
%   R = nft_simulate(CONFIG) takes a struct of a config's keys, or the path of its file. R holds what result.json does, such as R.ber.
%
%   R = nft_simulate(CONFIG, NAME, VALUE, ...) takes the options
%     overrides  settings that replace the config's, as in {'modem.launchPowerDbm=-6'}
%     save       true adds sentSymbols, receivedSymbols and the other saved arrays to R; a path writes them to a .mat or .npz file
%     saveParts  'waveforms', 'spectra', or a cell array of both
%     bits       a payload of 0 and 1, which is repeated as needed
%     threads    the most threads to use; 0 for one per core
narginchk(1, Inf);
result = run_link('simulate', config, options_of(varargin));
end
