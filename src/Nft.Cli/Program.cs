using System.Runtime.InteropServices;
using Nft.Cli;
using Nft.Cli.Terminal;
using Nft.Cli.Transforms;

WarmUp.StartFor(args);
PosixSignalRegistration[] signals = Interrupt.LeaveNoLitter();
int exitCode = await App.RunAsync(args, Console.Out, Console.Error).ConfigureAwait(false);
GC.KeepAlive(signals);
return exitCode;
