using System.Runtime.InteropServices;
using Nft.Pipeline.Files;

namespace Nft.Cli.Terminal;

/// <summary>
/// Turns the first Ctrl-C or termination request into a cancellation, so that a command can save its work. A second one ends the process.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    private static int listening;

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;

    public Interrupt()
    {
        registrations = [PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle)];
        Interlocked.Increment(ref listening);
    }

    public CancellationToken Token => source.Token;

    /// <summary>While the result is kept, a signal that ends the process first removes the files that are half written.</summary>
    public static PosixSignalRegistration[] LeaveNoLitter() =>
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, AbandonUnlessHandled),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, AbandonUnlessHandled),
        PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => AtomicFile.AbandonAll()),
        PosixSignalRegistration.Create(PosixSignal.SIGQUIT, _ => AtomicFile.AbandonAll()),
    ];

    public void Dispose()
    {
        Interlocked.Decrement(ref listening);
        Array.ForEach(registrations, registration => registration.Dispose());
        source.Dispose();
    }

    private static void AbandonUnlessHandled(PosixSignalContext context)
    {
        if (Volatile.Read(ref listening) == 0)
        {
            AtomicFile.AbandonAll();
        }
    }

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = !source.IsCancellationRequested;
        if (!context.Cancel)
        {
            AtomicFile.AbandonAll();
        }

        source.Cancel();
    }
}
