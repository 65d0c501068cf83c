using Nft.Cli;
using Nft.Cli.Transforms;

WarmUp.StartFor(args);
return await App.RunAsync(args, Console.Out, Console.Error).ConfigureAwait(false);
