function warn_each(identifier, messages)
%WARN_EACH Issues a warning for each text in a cell array.
for k = 1:numel(messages)
    warning(identifier, '%s', messages{k});
end
end
