function result = nft_process(capture, config, varargin)
%NFT_PROCESS Decodes a capture of the pattern that 'nft transmit' made from a config.
%   R = nft_process(PATH, CONFIG, ...) reads a file, with the options of nft_read_waveform and of nft_simulate.
%   R = nft_process(struct('q', Q, 't', T), CONFIG, ...) takes samples, with T in seconds.
narginchk(2, Inf);
result = run_link('process', capture, options_of([{'config', config}, varargin]));
end
