"""The functions behind `import xlsolver`, which the command line and Excel also call."""
