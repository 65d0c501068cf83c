function warn_of(results, earlier)
%WARN_OF Issues the warnings in a cell array of results: for several, once for each cause. Causes that EARLIER has are passed over.
known = {};
if nargin > 1
    known = causes_of(earlier);
end
causes = cellfun(@causes_of, results, 'UniformOutput', false);
for k = 1:numel(results)
    for w = 1:numel(causes{k})
        cause = causes{k}{w};
        if any(strcmp(cause, known))
            continue
        end
        message = results{k}.diagnostics.warnings{w}.message;
        if numel(results) > 1
            count = sum(cellfun(@(listed) any(strcmp(cause, listed)), causes));
            message = sprintf('In %d of %d pulses, first in pulse %d: %s', count, numel(results), k, message);
            known{end + 1} = cause; %#ok<AGROW>
        end
        warning(['nft:' cause], '%s', message);
    end
end
end

function causes = causes_of(result)
causes = {};
if isfield(result, 'diagnostics') && isfield(result.diagnostics, 'warnings') && iscell(result.diagnostics.warnings)
    causes = cellfun(@(doubt) doubt.cause, result.diagnostics.warnings, 'UniformOutput', false);
end
end
