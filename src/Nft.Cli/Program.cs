using System.Runtime.InteropServices;
using Nft.Cli;
using Nft.Cli.Terminal;
using Nft.Cli.Transforms;

WarmUp.StartFor(args);
PosixSignalRegistration[] signals = Interrupt.LeaveNoLitter();
int exitCode = App.Run(args, Console.Out, Console.Error);
GC.KeepAlive(signals);
return exitCode;
