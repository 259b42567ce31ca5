BeforeAll {
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    $script:module = Get-RepositoryPath out/Sola
    Copy-SampleData $TestDrive
    Push-Location -LiteralPath $TestDrive
}

AfterAll {
    Pop-Location
}

Describe 'Importing the module' {
    It 'lets scripts name the types of Sola.Core' {
        Invoke-ChildShell { (Get-SolaKernel kernels.fits) -is [Sola.Data.KernelSet] } | Should -Be True
    }

    It 'lists its cmdlets and views in the manifest, so that PowerShell can find them without importing it' {
        $manifest = Import-PowerShellDataFile -LiteralPath "$module/Sola.psd1"
        $manifest.FormatsToProcess | Should -HaveCount @(Get-SourceFile module/Formats).Count
        Invoke-ChildShell -NoImport -ArgumentList (Split-Path $module) {
            $env:PSModulePath = $args[0]
            (New-SolaTarget -Depth 2 -DepthFwhm 1).Depth
        } | Should -Be 2
    }

    It 'loads plotting only for a plot, and nothing into the default context' {
        $loaded = Invoke-ChildShell {
            function Get-Loaded([string] $Context) {
                [Runtime.Loader.AssemblyLoadContext]::All.Where{ $_.Name -eq $Context }.Assemblies.
                    GetName().Name -join ' '
            }
            Get-Loaded Sola
            $inversion = New-SolaTarget -Depth 1 -Quantity vx -Fwhm 15 -DepthFwhm 2 |
                Invoke-SolaInversion -Kernel kernels.fits -Noise noise.fits -Mu 1e-7 3>$null
            Get-Loaded Sola
            $inversion | Export-SolaPlot lazy.png
            Get-Loaded Sola
            Get-Loaded Default
        }
        $loaded[0].Split() | Sort-Object | Should -Be 'Sola.Core', 'Sola.PowerShell'
        $loaded[1] | Should -Not -Match 'Plot|Skia'
        $loaded[2] | Should -Match 'SkiaSharp'
        $loaded[3] | Should -Not -Match 'Sola|MathNet|FftSharp|PureHDF|ScottPlot|Skia'
    }

    It 'brings the library that checks a compressed member' {
        Invoke-ChildShell -ArgumentList (Get-RepositoryPath tests/Fixtures/seeds/deflated.npz) {
            $null = Get-SolaTravelTime $args[0] -Dataset tau -PixelSize 1 3>$null
            [Runtime.Loader.AssemblyLoadContext]::All.Where{ $_.Name -eq 'Sola' }.Assemblies.GetName().Name
        } | Should -Contain System.IO.Hashing
    }

    It 'keeps objects and views across -Force and Remove-Module' {
        $seen = Invoke-ChildShell -ArgumentList $module {
            $kernel = Get-SolaKernel kernels.fits
            $view = $kernel | Out-String
            Import-Module $args[0] -Force
            (New-SolaTravelTime $kernel -UniformFlow 1, 0 -Size 48).Width
            Remove-Module Sola
            [bool] (Get-Command Get-SolaKernel -ListImported -ErrorAction Ignore)
            Import-Module $args[0]
            (New-SolaTravelTime $kernel -UniformFlow 1, 0 -Size 50).Width
            $view -eq ($kernel | Out-String)
        }
        $seen | Should -Be 48, False, 50, True
    }

    It 'shares objects with the runspaces of ForEach-Object -Parallel' {
        $parallel, $serial = Invoke-ChildShell -ArgumentList $module {
            $folder = $args[0]
            $inputs = @{ Kernel = Get-SolaKernel kernels.fits; Noise = Get-SolaNoise noise.fits; Mu = 1e-7 }
            $inputs.WarningAction = 'Ignore'
            $targets = 1..4 | New-SolaTarget -Quantity vx -Fwhm 15 -DepthFwhm 2
            $results = $targets | ForEach-Object -Parallel {
                Import-Module $using:folder
                $shared = $using:inputs
                $_ | Invoke-SolaInversion @shared
            }
            "$(($results | Sort-Object Depth).Noise)"
            "$(($targets | ForEach-Object { $_ | Invoke-SolaInversion @inputs }).Noise)"
        }
        $parallel.Split() | Should -HaveCount 4
        $parallel | Should -Be $serial
    }
}

Describe 'Beside other versions of its dependencies' {
    It 'uses its own MathNet and SkiaSharp, and leaves the others working, coming <_>' -ForEach 'first', 'second' {
        if (-not $IsLinux) {
            Set-ItResult -Skipped -Because 'the other SkiaSharp is fetched for Linux only.'
        }
        $other = (New-Item "$TestDrive/$_/Other" -ItemType Directory).FullName
        $architecture = "$([Runtime.InteropServices.RuntimeInformation]::ProcessArchitecture)".ToLowerInvariant()
        'mathnet.numerics/4.15.0/lib/netstandard2.0/MathNet.Numerics.dll',
        'skiasharp/2.88.9/lib/net6.0/SkiaSharp.dll',
        "skiasharp.nativeassets.linux.nodependencies/2.88.9/runtimes/linux-$architecture/native/libSkiaSharp.so" |
            ForEach-Object { Copy-Item -LiteralPath (Get-PackageFile $_) -Destination $other }
        New-ModuleManifest "$other/Other.psd1" -RequiredAssemblies MathNet.Numerics.dll, SkiaSharp.dll

        $seen = Invoke-ChildShell -NoImport -ArgumentList $module, $other, $_ {
            $sola, $other, $order = $args
            $useSola = {
                Import-Module $sola
                New-SolaMeasurement f oi 8 | New-SolaKernel -Size 21 -LayerCount 4 3>$null |
                    Export-SolaPlot "$order.png" -Force
            }
            if ($order -eq 'first') {
                . $useSola
            }
            Import-Module $other
            [MathNet.Numerics.SpecialFunctions]::Factorial(5)
            [SkiaSharp.SKBitmap]::new(3, 2).ByteCount
            . $useSola
            [SkiaSharp.SKBitmap]::Decode("$order.png").Width -gt 100
            foreach ($context in 'Default', 'Sola') {
                $names = [Runtime.Loader.AssemblyLoadContext]::All.Where{ $_.Name -eq $context }.Assemblies.GetName()
                "$(($names | Where-Object Name -In MathNet.Numerics, SkiaSharp | Sort-Object Name).Version.Major)"
            }
            @((Get-Process -Id $PID).Modules.FileName -like '*/libSkiaSharp.so' | Sort-Object -Unique).Count
        }
        $seen | Should -Be 120, 24, True, '4 2', '5 3', 2
    }
}
