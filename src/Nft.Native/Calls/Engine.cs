using System.Runtime.InteropServices;
using Nft.Native.Operations;
using Nft.Native.Values;

namespace Nft.Native.Calls;

/// <summary><c>nft_status</c> of nft.h.</summary>
internal enum Status
{
    Ok,
    Failed,
    BadInput,
    Canceled,
}

/// <summary>The one entry of the compiled library, and the one place where failures become a status and a message.</summary>
internal static unsafe class Engine
{
    /// <summary>Runs an operation, which is named as in nft.h without the prefix.</summary>
    public static Status Run(string operation, Value* input, Value* options, CancelCallback* cancel, Value* result)
    {
        try
        {
            using var call = new Call(new Argument(options, "The record of options").AsFields(), cancel);
            Dispatch(operation, call, input, result);
            return Status.Ok;
        }
        catch (Exception failure)
        {
            WriteError(result, failure);
            return failure switch
            {
                InvalidInputException => Status.BadInput,
                OperationCanceledException => Status.Canceled,
                _ => Status.Failed,
            };
        }
    }

    /// <summary>Replaces whatever has been written of a result by the message of a failure.</summary>
    public static void WriteError(Value* result, Exception failure)
    {
        ValueWriter.Clear(result);
        ValueWriter.Write(result, new Record { { "error", failure is OperationCanceledException ? "The call was canceled." : failure.Message } });
    }

    [UnmanagedCallersOnly(EntryPoint = "nft_engine_call")]
    internal static Status Enter(byte* operation, Value* input, Value* options, CancelCallback* cancel, Value** result)
    {
        Value* root = null;
        try
        {
            root = ValueWriter.Allocate();
            Status status = Run(Marshal.PtrToStringUTF8((nint)operation)!, input, options, cancel, root);
            *result = root;
            return status;
        }
        catch (OutOfMemoryException)
        {
            // There was no room even for the message.
            if (root is not null)
            {
                ValueWriter.Clear(root);
                NativeMemory.Free(root);
            }

            *result = null;
            return Status.Failed;
        }
    }

    private static void Dispatch(string operation, Call call, Value* input, Value* result)
    {
        var given = new Argument(input, "The input");
        Transform? transform = operation switch
        {
            "forward" => Transforms.Forward(call),
            "inverse" => Transforms.Inverse(call),
            "evolve" => Transforms.Evolve(call),
            "propagate" => Transforms.Propagate(call),
            "breathers" => Transforms.Breathers(call),
            _ => null,
        };
        if (transform is not null)
        {
            Batch.Run(call, transform, given, result);
            return;
        }

        ValueWriter.Write(result, operation switch
        {
            "read_waveform" => FileOperations.ReadWaveform(given, call.Options),
            "write_waveform" => FileOperations.WriteWaveform(given, call.Options),
            "read_spectrum" => FileOperations.ReadSpectrum(given, call.Options),
            "write_spectrum" => FileOperations.WriteSpectrum(given, call.Options),
            "simulate" => LinkOperations.Simulate(given, call),
            "process" => LinkOperations.Process(given, call),
            "about" => Tool.About(call.Options),
            "run_tool" => Tool.Run(given, call.Options),
            _ => throw new NotSupportedException($"The engine has no operation '{operation}'. Keep the files of one release together."),
        });
    }
}
