function options = options_of(given)
%OPTIONS_OF Name-value pairs, and perhaps a last struct, as one struct. The library checks the names.
if mod(numel(given), 2) == 1 && isstruct(given{end}) && isscalar(given{end})
    pairs = [fieldnames(given{end}), struct2cell(given{end})]';
    given = [given(1:end - 1), pairs(:)'];
end
options = struct();
for k = 1:2:numel(given)
    name = given{k};
    if k == numel(given) || ~(ischar(name) || isstring(name)) || ~isvarname(name)
        error('nft:badInput', 'Options must be pairs of a name and a value, or one struct.');
    end
    if isfield(options, char(name))
        error('nft:badInput', '%s is given twice. Give it once.', char(name));
    end
    options.(char(name)) = given{k + 1};
end
end
